"""From a questionnaire's data to an `Analysis`."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from contextlib import nullcontext
from dataclasses import replace
from typing import Any

import pandas as pd

from .. import extraction
from ..core.arrays import Array
from ..core.errors import InputError, quiet, recorded, require, warn
from ..core.inputs import DataLike, ItemsLike, PriorLike
from ..core.keywords import with_flag_names
from ..core.presets import find_preset
from ..core.seeds import generator
from ..core.solution import Solution
from ..extraction.consistency import keyed_reliability
from ..files.stored.halves_file import Halves
from ..files.study import Study, read_study
from ..files.surveys.doubts import DoubtfulColumn, warn_of_doubts
from ..inference.groups import GroupComparison, compare_groups
from ..inference.resampling import BootstrapResult, Resampler
from ..pipeline.alternatives import rival_settings, usual_rival
from ..pipeline.counting import FactorCounts, chosen_count, compare_counts
from ..pipeline.fitting import BY_COHERENCE, Fitted, check_request, correlations_of, fit, unassisted
from ..pipeline.settings import COHERENCE, KEYWORDS, NO_ROTATION, Settings
from ..plugin import find_rotation
from ..scoring.compare import align
from . import direction, evidence, naming, reading
from .evidence import InferenceSettings
from .factor_numbers import MOST_ITEMS_COMPARED
from .holdout import can_confirm, confirmed_in, exploring, held_out_rows
from .people import repeated_people
from .result import Analysis
from .rivals import advice, ranked, rival_solutions

DEFAULT_ROTATION = "promax_equamax"
_GROUP_PERMUTATIONS = 199


@with_flag_names(KEYWORDS)
def analyse(
    data: DataLike,
    items: ItemsLike | None = None,
    prior: PriorLike | None = None,
    n_factors: int | str | None = None,
    rotation: str | None = None,
    *,
    n_permutations: int | None = None,
    n_resamples: int = 0,
    n_jobs: int | None = None,
    group: str | None = None,
    holdout: float | None = None,
    sealed: bool = False,
    **options: Any,
) -> Analysis:
    """Run a whole exploratory factor analysis, with or without the items' wording.

    By default it takes Pearson correlations of the complete rows, extracts by MinRes, and rotates
    by promax from equamax (``promax_equamax``), so that the factors may correlate.

    Parameters
    ----------
    data : DataFrame, array or path
        Responses with a row for each respondent, or a correlation matrix.
    items : DataFrame, mapping or path, optional
        The items to analyse, with their ``text``, ``scale`` and ``reverse`` where known. A
        mapping or a Series gives the texts alone.
    prior : DataFrame, array, item texts or path, optional
        Item similarities, in place of those of the items' texts.
    n_factors, factors : int or "coherence", optional
        The default is the number of scales in ``items`` or, with none, what parallel analysis
        finds. ``"coherence"`` takes the number that `count_factors` chooses.
    rotation : str, optional
        Any name in `plugin.rotations`, or ``"none"``. A rotation that can be orthogonal or
        oblique is made oblique, unless you pass ``oblique=False``.
    n_permutations, permutations : int, optional
        For the test of ω and that of groups; 0 leaves them out. For ω the default is 999, or
        fewer where the questionnaire is long or the rotation must be repeated for each one.
    n_resamples, bootstrap : int
        Bootstrap resamples, for intervals of the loadings and the factor correlations, and for
        each item's stability.
    n_jobs, jobs : int, optional
        Workers for both of those, as in joblib.
    group : str, optional
        A column of groups. Each group is fitted, and their loadings are compared.
    holdout : float, optional
        The share of the rows that is kept out of the exploration, and on which its solution is
        then confirmed, as by `confirm`. The seed picks them. With IDs, it picks whole people.
    sealed : bool
        Leave the rows that are held out unread: no confirmation, no scores and no file of theirs.

    Other Parameters
    ----------------
    missing : sequence
        Codes or words that mean no answer.
    answers : sequence
        The answers, as words or numbers, from the lowest to the highest.
    recoded : bool
        Whether the reverse-keyed answers were turned round beforehand. By default the marks are
        followed, unless the data strongly show that they were.
    battery : str
        Which set of questions to take, where a file has several.
    strict : bool
        Raise an error, and do not only warn, if any column is doubtful.
    encoding : str
        For a file that is not Unicode.
    id : str
        The column of respondents' IDs, which `Analysis.scores` then carries. Rows with one ID
        stay together in a holdout, the bootstrap and the test of groups.
    drop : sequence of str
        Items to leave out, by name or by wording.
    correlation : {"pearson", "polychoric"}
        What to compute from responses, or what a given matrix holds.
    continuity : float
        What an empty cell of a polychoric table gets.
    pairwise : bool
        Use every answered pair, and not only the complete rows.
    sample_size : int
        The respondents behind a correlation matrix.
    preset : {"spss"}
        Extract and rotate as SPSS does, by principal axes and promax unless you name others.
    extraction : {"minres", "ml", "pa", "pca"}
        Minimum residual, maximum likelihood, principal axes or principal components.
    assisted : bool
        Let the prior steady the correlations of a small sample before the extraction.
    encoder, centre
        As for `priors.from_texts`, but the default encoder is ``"mpnet"`` for English texts and
        ``"multilingual"`` for others. If that cannot be had, it is ``"use"``, with a warning.
    tau_weight : float
        The weight of τ in ω.
    oblique, normalize, weight, gamma, kappa, delta, power, starts
        Options of the rotation, where it has them. Others go in ``rotation_kwargs``.
    seed : int
        The seed of the starts, permutations and resamples, 0 by default. Parallel analysis has a
        fixed seed of its own.

    See Also
    --------
    rotate : Rotate loadings that you already have.
    report.save : Write the web page, the Word file and the tables.

    Examples
    --------
    >>> from fa_rotations_priorimax.datasets import load_demo
    >>> demo = load_demo()
    >>> analysis = analyse(demo.responses, items=demo.items)
    >>> sorted(analysis.solution.loadings.columns)
    ['company', 'order', 'sleep']
    >>> analysis.reliability.loc["sleep", "reversed"]
    ['S3', 'S5']
    """
    settings = recommended(n_factors=n_factors, rotation=rotation, **options)
    inference = InferenceSettings(n_permutations, n_resamples, n_jobs, holdout, sealed)
    return run(data, items, prior, replace(settings, group=group), inference, name_factors=True)


def recommended(**given: Any) -> Settings:
    """Return the user's settings, with the defaults that the benchmark supports for the rest."""
    settings = replace(Settings.of(**given), recommends_encoder=True)
    if given.get("rotation") is None and (preset := find_preset(settings.preset)):
        name = preset.orthogonal_rotation if settings.oblique is False else preset.oblique_rotation
        return replace(settings, rotation=name)
    if given.get("rotation") is None and settings.oblique is False:
        return replace(settings, rotation="equamax", normalize=settings.normalize is not False)
    if given.get("rotation") is None:
        return replace(settings, rotation=DEFAULT_ROTATION)
    free = settings.oblique is None and settings.rotation != NO_ROTATION
    if free and find_rotation(settings.rotation).accepts("oblique"):
        return replace(settings, oblique=True)
    return settings


def run(
    data: Any,
    items: Any,
    prior: Any,
    settings: Settings,
    inference: InferenceSettings,
    name_factors: bool = False,
    review: Callable[[Sequence[DoubtfulColumn]], None] | None = None,
) -> Analysis:
    """Analyse with the settings as they stand.

    With ``name_factors``, factors take their scales' names and directions. Without it they stay
    F1, F2, …, the scales' names are only their labels, and only reverse marks reflect them.
    It also has the numbers of factors compared, where there is no key.
    ``review`` is given any doubtful columns before the work begins. By default they get a warning.
    """
    check_request(settings, has_prior=True)
    with recorded() as warnings:
        _warn_if_always_oblique(settings)
        with quiet() if inference.sealed else nullcontext():
            whole = read_study(data, items, prior, settings)
        study, held = whole, None
        if inference.holdout is not None:
            held = held_out_rows(whole, inference.holdout, settings)
            if inference.sealed:  # Read afresh, so that no note or warning tells of the other rows.
                study = read_study(data, items, prior, settings, rows=~held)
                can_confirm(int(held.sum()), len(held), study)
            else:
                require("semopy", "semopy")
                study = whole.take(~held)
        if study.doubts:
            (review or warn_of_doubts)(study.doubts)
        if study.is_correlation and (inference.n_resamples or settings.group is not None):
            step = "The bootstrap" if inference.n_resamples else "A comparison of groups"
            raise InputError(f"{step} needs the responses themselves, not their correlations.")
        prior, key = study.instrument.prior, study.instrument.key
        check_request(settings, has_prior=prior is not None)
        with exploring(study, held, settings):
            correlations = correlations_of(study.table, settings, study.is_correlation)
            found = extraction.dimensions(correlations)
            fitted, counts = _fitted(correlations, settings, study, found, compare=name_factors)
        alone = (unassisted(fitted, settings, prior, key) if settings.assisted else fitted).solution
        study = reading.settled(study, settings, alone, correlations)
        solution, labels, reliability = _interpreted(fitted, alone, study, name_factors)
        fitted = replace(fitted, solution=solution)
        helped = (
            evidence.assistance(solution, align(alone, solution)) if settings.assisted else None
        )
        ranking, remarks, test = None, [], None
        if prior is not None:
            solutions = rival_solutions(fitted, settings, prior, key)
            with quiet():  # The chosen solution has had its warnings already.
                ranking = ranked(solutions, prior, settings.h, key, correlations=correlations)
            remarks = advice(fitted.solution, solutions, key)
            test = evidence.agreement_test(fitted, settings, prior, key, inference)
        analysis = Analysis(
            study=study,
            settings=settings,
            correlations=correlations,
            solution=fitted.solution,
            factors_from=fitted.factors_from,
            labels=pd.Series(labels, fitted.solution.to_frame().columns, name="label"),
            adequacy=extraction.adequacy(correlations),
            dimensions=found,
            factor_counts=counts,
            model_fit=extraction.model_fit(correlations, alone),
            reliability=reliability,
            ranking=ranking,
            advice=remarks,
            test=test,
            assistance=helped,
            bootstrap=_resampled(fitted, study, settings, inference),
            groups=_groups(study, helped.unassisted if helped else solution, settings, inference),
            warnings=warnings,
        )
        return analysis if held is None else _with_holdout(analysis, whole, held, inference.sealed)


def _with_holdout(analysis: Analysis, whole: Study, held: Array, sealed: bool) -> Analysis:
    index = (whole.respondents or whole.table).index
    split = replace(
        analysis, held_out=pd.Series(held, index, name="held_out"), halves=Halves.of(whole, held)
    )
    if sealed:
        return split
    whole = replace(whole, keying=analysis.study.keying, ends=analysis.study.ends)
    confirmation = confirmed_in(whole, held, analysis.settings, analysis.solution)
    return replace(split, whole_study=whole, confirmation=confirmation)


def _fitted(
    correlations: extraction.Correlations,
    settings: Settings,
    study: Study,
    found: extraction.Dimensions,
    compare: bool,
) -> tuple[Fitted, FactorCounts | None]:
    """Fit the model. Compare numbers of factors too, if that is asked for or no key sets one."""
    prior, key = study.instrument.prior, study.instrument.key
    if settings.n_factors == COHERENCE:
        counts = compare_counts(correlations, settings, prior, found)
        chosen = replace(settings, n_factors=chosen_count(counts))
        return replace(fit(correlations, chosen, prior, key), factors_from=BY_COHERENCE), counts
    fitted = fit(correlations, settings, prior, key, found)
    if compare and key is None and len(correlations.matrix) <= MOST_ITEMS_COMPARED:
        taken = fitted.solution.pattern.shape[1]
        return fitted, compare_counts(correlations, settings, prior, found, taken)
    return fitted, None


def _warn_if_always_oblique(settings: Settings) -> None:
    if settings.oblique is False and settings.rotation != NO_ROTATION:
        method = find_rotation(settings.rotation)
        if method.correlated and not method.accepts("oblique"):
            warn(
                f"You asked for uncorrelated factors, but {settings.rotation} always lets them "
                "correlate. For uncorrelated ones, choose a rotation such as varimax."
            )


def _interpreted(
    fitted: Fitted, from_data: Solution, study: Study, rename: bool
) -> tuple[Solution, list[str], pd.DataFrame]:
    """Return the solution with its factors pointed and named, their labels, and the reliability."""
    solution, key = fitted.solution, study.instrument.key
    scales = naming.scale_factors(solution, key)
    sums = naming.factors_as_scales(from_data) if key is None else key
    reliability = keyed_reliability(fitted.correlations, sums, reading.directions_of(study))
    if key is None:
        reliability = reliability.loc[[f for f in from_data.to_frame() if f in reliability.index]]
    labels = naming.factor_labels(solution, scales)
    solution = direction.pointed(solution, study, scales, by_majority=rename)
    return naming.named_after_scales(solution, scales if rename else {}), labels, reliability


def _groups(
    study: Study, solution: Solution, settings: Settings, inference: InferenceSettings
) -> GroupComparison | None:
    if (who := study.respondents) is None or who.groups is None:
        return None
    count = _GROUP_PERMUTATIONS if inference.n_permutations is None else inference.n_permutations
    return compare_groups(
        study.table,
        who.groups,
        solution,
        settings,
        count,
        inference.n_jobs,
        people=who.people,
        all_groups=list(map(str, who.group_names)),
    )


def _resampled(
    fitted: Fitted, study: Study, settings: Settings, inference: InferenceSettings
) -> BootstrapResult | None:
    if not inference.n_resamples:
        return None
    prior, solution, rival = study.instrument.prior, fitted.solution, None
    if prior is not None and usual_rival(solution) != solution.method:
        rival = rival_settings(settings, usual_rival(solution), solution.phi is not None)
    people = repeated_people(study)
    resampler = Resampler(study.table, settings, prior, study.instrument.key, rival, people)
    return resampler.run(
        fitted, inference.n_resamples, generator(settings.seed), n_jobs=inference.n_jobs
    )
