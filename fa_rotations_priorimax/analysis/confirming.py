"""From responses and a model to a `Confirmation`."""

from __future__ import annotations

import os
from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from ..confirmation import indices
from ..confirmation.estimation import ModelError, fitted
from ..confirmation.invariance import left_out_groups
from ..core.arrays import Array
from ..core.errors import InputError, listing, recorded, require, suggestion, warn
from ..core.inputs import DataLike, ItemsLike, SolutionLike
from ..core.keywords import with_flag_names
from ..core.labels import match, name_identity
from ..core.solution import Solution
from ..core.spelling import spelled
from ..core.threads import single_threaded
from ..correlations.screening import check_variation, is_singular, warn_of_missing_answers
from ..extraction.keying import first_factor
from ..files.stored.halves_file import read_halves
from ..files.study import Study, read_study
from ..files.surveys.doubts import warn_of_doubts
from ..files.surveys.pairing import is_unnamed
from ..inference.groups import MOST_GROUPS
from ..pipeline.fitting import correlations_of
from ..pipeline.settings import KEYWORDS, NO_ROTATION, Settings
from ..plugin import as_solution
from ..tables.text import PathLike
from .circularity import made_by
from .confirmation import KEY, ONE_FACTOR, SOLUTION, Confirmation
from .direction import CLEAR_MAJORITY
from .estimates import Estimates
from .naming import item_list, main_factors, salient_loadings
from .reading import main_signs, settled, signs_of

OPTIONS = (
    "missing",
    "answers",
    "recoded",
    "battery",
    "strict",
    "id",
    "encoding",
    "n_observations",
    "drop",
)
_OF_THE_DATA = ("missing", "answers", "recoded", "id", "encoding")
_IF_NEW = "This is a confirmation only if these rows had no part in making the solution."
_CIRCULAR = (
    "These rows also made the solution, so this is no confirmation, and the fit looks better than "
    "it would in new data. Use other respondents, or "
)
_HOLD_OUT = "let analyse hold some out (holdout=0.5)."
_TAKE_HALVES = "pass the analysis as halves= too, to fit only the rows that it held out."
_FOR_BLANKS = "The script for R in the report's folder also fits every answer, by FIML."


@with_flag_names({name: KEYWORDS[name] for name in OPTIONS})
def confirm(
    data: DataLike,
    items: ItemsLike | None = None,
    model: SolutionLike | None = None,
    *,
    group: str | None = None,
    halves: Estimates | PathLike | None = None,
    **options: Any,
) -> Confirmation:
    """Fit a confirmatory factor model by maximum likelihood. It needs semopy.

    Each item loads on one factor, and the factors correlate. Only complete rows are used. A model
    that is not identified, does not converge or has a Heywood case raises an `InputError`.

    Parameters
    ----------
    data : DataFrame, array or path
        Responses, or a correlation matrix with its ``sample_size``.
    items : DataFrame or path, optional
        As for `analyse`. Its column ``scale`` is the model, unless you give another.
    model : Analysis, Solution, fitted model, table of loadings or path, optional
        An exploratory solution from other respondents. Each item keeps its largest loading.
    group : str, optional
        A column of groups, for the test of measurement invariance in the report's R script.
    halves : Analysis or path, optional
        An analysis of these data with a ``holdout``, or its halves.csv. Only the rows that it
        held out are fitted. An `Analysis` also lends its options for reading them.
    **options
        ``drop``, ``recoded``, and the options of `analyse` for reading the data.

    See Also
    --------
    analyse : With ``holdout``, explores on some rows and confirms on the rest.
    report.save : Write the page, the Word file and the script for lavaan.

    Examples
    --------
    >>> from fa_rotations_priorimax.datasets import load_demo
    >>> demo = load_demo()
    >>> result = confirm(demo.responses, items=demo.items)
    >>> int(result.fit["df"]), bool(result.fit["cfi"] > 0.95)
    (132, True)
    """
    require("semopy", "semopy")
    given = {name: value for name, value in options.items() if value is not None}
    if name := next((name for name in given if name not in OPTIONS), None):
        instead = suggestion(name, [*OPTIONS, "group", "halves"]) or (
            " It fits the complete rows by maximum likelihood. For ordinal items or missing "
            "answers, use the R script in its report."
        )
        raise InputError(f"confirm has no option {name}.{instead}", name)
    if isinstance(model, Estimates) and items is None:  # Its marks come with what it knew of them.
        given = {"recoded": model.settings.recoded} | given
    if isinstance(halves, Estimates):
        given = {name: getattr(halves.settings, name) for name in _OF_THE_DATA} | given
    settings = replace(Settings.of(**given), rotation=NO_ROTATION, group=group, needs_prior=False)
    with recorded() as warnings:
        solution = None if model is None else as_solution(model)
        source = model.study if isinstance(model, Estimates | Confirmation) else None
        earlier = source.dropped if source else ()
        if items is None and source:
            own = source.instrument.items
            items = None if own.columns.empty and is_unnamed(own) else own
            settings = replace(settings, drop=_besides(settings.drop, earlier))
        elif items is None and solution is not None and solution.items:
            items = pd.DataFrame(index=pd.Index(solution.items, name="item"))
        study = read_study(data, items, None, settings)
        warn_of_doubts(study.doubts)
        if solution is None:
            _key(study)
        pattern = None if solution is None else Solution(_pattern(solution, study), solution.phi)
        recalled = replace(study, dropped=tuple(dict.fromkeys((*earlier, *study.dropped))))
        result = confirmed(_read(recalled, settings, pattern, halves), settings, solution)
        if pattern is not None and made_by(result, pattern, source):
            has_halves = isinstance(model, Estimates) and model.halves
            warn(_CIRCULAR + (_TAKE_HALVES if has_halves else _HOLD_OUT))
        elif pattern is not None:
            result.notes.append(_IF_NEW)
        if study.dropped and halves is None:
            result.notes.append(
                "If these same answers led you to drop items, the fit looks better than it would "
                "in new data."
            )
        return replace(
            result, warnings=warnings, held_out_of=None if halves is None else len(study.table)
        )


def _read(
    study: Study, settings: Settings, solution: Solution | None, halves: Estimates | PathLike | None
) -> Study:
    """Return the confirming rows, read as any exploration of the other rows read them."""
    if halves is None:
        return settled(study, settings, solution)
    if not isinstance(halves, Estimates | str | os.PathLike):
        raise InputError(
            f"halves must be an Analysis or its halves.csv; got {type(halves).__name__}.", "halves"
        )
    division = halves.halves if isinstance(halves, Estimates) else read_halves(halves)
    if division is None or study.is_correlation:
        raise InputError(
            "halves needs an analysis with a holdout, and the responses that it divided.", "halves"
        )
    held = division.held_in(study)
    if not held.any():
        raise InputError("None of these responses were held out by that analysis.", "halves")
    keying = settled(study if held.all() else study.take(~held), settings, solution).keying
    return replace(study.take(held), keying=keying)


def _key(study: Study) -> pd.Series:
    if (key := study.instrument.key) is None or not key.count():
        how = "in other data" if study.is_correlation else "with `priorimax analyse --holdout 0.5`"
        raise InputError(
            "There is no model to confirm. Give the items file a column 'scale', or find a model "
            f"{how}.",
            "items",
        )
    return key


def confirmed(study: Study, settings: Settings, solution: Solution | None) -> Confirmation:
    """Fit the model of a solution or, with none, of the key. The study is `settled`."""
    key, notes = study.instrument.key, []
    if solution is not None:
        pattern = _pattern(solution, study)
        matched = Solution(pattern, solution.phi)
        model = main_factors(matched).map(str)
        crossing = salient_loadings(matched).sum(axis=1) > 1
        if empty := [name for name in map(str, pattern.columns) if name not in set(model)]:
            warn(
                f"No item loads most on {listing(empty)}, so the confirmatory model has only "
                f"{model.nunique()} of the solution's {pattern.shape[1]} factors."
            )
        if crossing.any():
            notes.append(
                f"The model leaves out the cross-loadings of {item_list(model.index[crossing])}."
            )
    else:
        model = _key(study).dropna().map(str)
        if study.instrument.reverse is None:
            notes.append("With no reverse marks, each factor points as most of its items do.")
    if len(unused := study.table.columns.difference(model.index, sort=False)):
        notes.append(f"These items are not in the model: {item_list(unused)}.")

    notes += _on_groups(study, model.index)

    sample = _sample(study, model.index, settings)
    signs = signs_of(study)[model.index]
    if solution is not None:
        signs = _pointing(sample.correlations, model, study, main_signs(matched))
    with single_threaded():
        fit = fitted(sample.correlations, model, signs.to_numpy())
        scaling, sandwich = (np.nan, None) if sample.z is None else fit.robust(sample.z)
        loadings = pd.DataFrame({"scale": model, "loading": fit.standardised()}).rename_axis("item")
        loadings["se"] = fit.standard_errors(fit.covariance, sample.n)
        loadings["se_robust"] = (
            np.nan if sandwich is None else fit.standard_errors(sandwich, sample.n)
        )
        source, own = KEY if solution is None else SOLUTION, indices.fit_indices(fit, sample)
        return Confirmation(
            fit=own,
            scaled_fit=None if sample.z is None else indices.scaled_indices(fit, sample, scaling),
            loadings=loadings,
            phi=pd.DataFrame(fit.phi, model.unique(), model.unique()),
            htmt=indices.htmt(sample.correlations, model),
            validity=indices.validity(_keyed(loadings, study), model),
            modification_indices=indices.modification_indices(fit, model, sample.n),
            comparison=_comparison({source: own.to_dict()}, sample, model, key, notes),
            source=source,
            n_observations=sample.n,
            study=study,
            notes=notes,
        )


def _on_groups(study: Study, items: pd.Index) -> Iterator[str]:
    """Name the groups that the script for R will leave out of its test of invariance."""
    if (who := study.respondents) is None or who.groups is None:
        return
    complete = study.table[items].notna().all(axis=1).to_numpy()
    left_out = left_out_groups(who.groups, who.group_names, complete, len(items))
    lead = "The test of invariance in R leaves out"
    for name, reason in list(left_out.items())[:MOST_GROUPS]:
        yield f"{lead} the group {name} of {who.groups.name}: {reason}."
    if rest := list(left_out)[MOST_GROUPS:]:
        yield f"{lead} these too, for too few complete rows: {listing(rest, 50)}."
    if n_blank := who.groups.isna().sum():
        yield f"{lead} the rows with no {who.groups.name}: {n_blank:,}."


def _pointing(
    correlations: Array, model: pd.Series, study: Study, in_solution: pd.Series
) -> pd.Series:
    """Return the signs that point each factor: the marks' where they settle it, else its own."""
    signs, marked = in_solution.copy(), signs_of(study)[model.index]
    for factor in () if study.instrument.reverse is None else model.unique():
        own = (model == factor).to_numpy()
        loadings = first_factor(correlations[np.ix_(own, own)], model.index.to_numpy(str)[own])
        if abs(loadings @ marked[own]) > CLEAR_MAJORITY * np.abs(loadings).sum():
            signs[own] = marked[own]
    return signs


def _keyed(loadings: pd.DataFrame, study: Study) -> pd.Series:
    """Return the loadings of the items as they are scored.

    A solution's factor may join opposite scales of the key, so each scale takes its own side.
    """
    keyed, key = loadings["loading"] * signs_of(study)[loadings.index], study.instrument.key
    if key is None:
        return keyed
    sides = keyed.groupby([loadings["scale"], key[loadings.index]]).transform("sum").fillna(keyed)
    return keyed.where(sides >= 0, -keyed)


def _pattern(solution: Solution, study: Study) -> pd.DataFrame:
    """Return a solution's loadings under the data's names, less any items that were dropped."""
    loadings, columns = solution.to_frame(), study.table.columns
    if solution.items is None:
        sizes = len(loadings), len(columns)
        return loadings.set_axis(columns[match(None, None, sizes, ("the model", "the data"))])
    loadings = loadings[
        ~loadings.index.map(name_identity).isin(list(map(name_identity, study.dropped)))
    ]
    wanted = columns[columns.map(name_identity).isin(loadings.index.map(name_identity))]
    wanted = wanted if len(wanted) == len(loadings) else columns
    names, sizes = (
        [list(map(str, side)) for side in (wanted, loadings.index)],
        (len(wanted), len(loadings)),
    )
    return loadings.iloc[match(names[0], names[1], sizes, ("the data", "the model"))].set_axis(
        wanted
    )


def _sample(study: Study, items: pd.Index, settings: Settings) -> indices.Sample:
    table = study.table.loc[items, items] if study.is_correlation else study.table[items]
    if not study.is_correlation:
        table = _complete_rows(table)
    plain = replace(settings, correlation="pearson", rows="complete")
    found = correlations_of(table, plain, study.is_correlation)
    matrix, n = found.matrix.to_numpy(), found.n_observations
    if n is None:
        raise InputError(
            "A correlation matrix needs its sample size. Give it with "
            f"{spelled('n_observations')}.",
            "sample_size",
        )
    if found.smoothed or n <= len(items) or is_singular(np.linalg.eigvalsh(matrix)):
        raise ModelError(
            f"Maximum likelihood needs more complete rows than items, and no item that others "
            f"determine. The correlations of these {len(items)} items in {n:,} rows are singular."
        )
    if study.is_correlation:
        return indices.Sample(matrix, n)
    z = table.to_numpy(float, copy=True)
    z -= z.mean(axis=0)
    spreads = np.sqrt(np.einsum("ij,ij->j", z, z) / n)
    z /= spreads
    return indices.Sample(matrix, n, z, float(np.log(spreads).sum()))


def _complete_rows(table: pd.DataFrame) -> pd.DataFrame:
    complete, values, names = table.dropna(), table.to_numpy(float), list(map(str, table))
    check_variation(values, names)
    if len(complete) <= len(names):
        seldom = table.count().nsmallest(3)
        worst = listing(f"{item} ({n:,})" for item, n in seldom[seldom < len(table)].items())
        raise ModelError(
            f"Maximum likelihood needs more complete rows than items, but {len(complete):,} of "
            f"{len(table):,} rows answer all {len(names)}."
            + (f" The fewest answered {worst}; see {spelled('drop')}." if worst else "")
        )
    if len(complete) < len(table):
        warn_of_missing_answers(values, names, "dropped", _FOR_BLANKS)
    return complete


def _comparison(
    rows: dict[str, dict[str, Any]],
    sample: indices.Sample,
    model: pd.Series,
    key: pd.Series | None,
    notes: list[str],
) -> pd.DataFrame:
    """Add to a model's fit that of one factor, and that of the key where it is another model."""
    rivals = {ONE_FACTOR: pd.Series("the one factor", model.index)} if model.nunique() > 1 else {}
    if key is not None and KEY not in rows:
        keyed = key[model.index]
        if keyed.isna().any():
            notes.append(
                "The key is not compared, because it leaves out some of the model's items."
            )
        elif np.array_equal(pd.factorize(keyed)[0], pd.factorize(model)[0]):
            notes.append("The solution places every item as the key does.")
        else:
            rivals[KEY] = keyed.map(str)
    for name, rival in rivals.items():
        try:
            fit = fitted(sample.correlations, rival, np.ones(len(rival)))
            rows[name] = indices.fit_indices(fit, sample).to_dict()
        except ModelError as error:
            rows[name] = {"problem": str(error)}
    table = pd.DataFrame(list(rows.values()), pd.Index(list(rows), name="model"))
    return table.reindex(columns=[*next(iter(rows.values())), "problem"])


def _besides(asked: Sequence[object], dropped: Sequence[object]) -> list[object]:
    """Leave out of the items to drop those that the model has dropped already."""
    gone = set(map(name_identity, dropped))
    return [
        given
        for given in asked
        if name_identity(given) not in gone
        if not gone.issuperset(map(name_identity, str(given).split(",")))
    ]
