"""From responses and a model to a `Confirmation`."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from ..confirmation import indices
from ..confirmation.estimation import ModelError, fitted
from ..core.errors import InputError, listing, recorded, require, warn
from ..core.inputs import DataLike, ItemsLike, SolutionLike
from ..core.keywords import with_flag_names
from ..core.labels import match, name_identity
from ..core.solution import Solution
from ..core.spelling import spelled
from ..core.threads import single_threaded
from ..correlations.screening import is_singular
from ..files.study import Study, read_study
from ..files.surveys.doubts import warn_of_doubts
from ..pipeline.fitting import correlations_of
from ..pipeline.settings import KEYWORDS, NO_ROTATION, Settings
from ..plugin import as_solution
from .circularity import made_by
from .confirmation import KEY, ONE_FACTOR, SOLUTION, Confirmation
from .estimates import Estimates
from .naming import item_list, main_factors, salient_loadings

OPTIONS = ("missing", "answers", "battery", "strict", "id", "encoding", "n_observations", "drop")
_IF_NEW = "This is a confirmation only if these rows had no part in making the solution."
_CIRCULAR = (
    "These rows also made the solution, so this is no confirmation, and the fit looks better than "
    "it would in new data. Use other respondents, or analyse with --holdout 0.5 (holdout=0.5)."
)


@with_flag_names({name: KEYWORDS[name] for name in OPTIONS})
def confirm(
    data: DataLike,
    items: ItemsLike | None = None,
    model: SolutionLike | None = None,
    *,
    group: str | None = None,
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
    **options
        ``drop``, and the options of `analyse` for reading the data.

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
    given = Settings.of(**options)
    if foreign := [name for name in options if name not in OPTIONS and options[name] is not None]:
        raise InputError(
            f"confirm has no option {foreign[0]}: it fits the complete rows by maximum likelihood. "
            "For ordinal items, use the R script in its report.",
            foreign[0],
        )
    settings = replace(given, rotation=NO_ROTATION, group=group, needs_prior=False)
    with recorded() as warnings:
        solution = None if model is None else as_solution(model)
        source = model.study if isinstance(model, Estimates | Confirmation) else None
        earlier = source.dropped if source else ()
        if items is None and source:
            items = source.instrument.items
            settings = replace(settings, drop=_besides(settings.drop, earlier))
        elif items is None and solution is not None and solution.items:
            items = pd.DataFrame(index=pd.Index(solution.items, name="item"))
        study = read_study(data, items, None, settings)
        warn_of_doubts(study.doubts)
        recalled = replace(study, dropped=tuple(dict.fromkeys((*earlier, *study.dropped))))
        result = confirmed(recalled, settings, solution)
        if solution is not None:
            pattern = Solution(_pattern(solution, study), solution.phi)
            if made_by(result, pattern, source):
                warn(_CIRCULAR)
            else:
                result.notes.append(_IF_NEW)
        if study.dropped:
            result.notes.append(
                "If these same answers led you to drop items, the fit looks better than it would "
                "in new data."
            )
        return replace(result, warnings=warnings)


def confirmed(study: Study, settings: Settings, solution: Solution | None) -> Confirmation:
    """Fit the model of a solution or, with none, of the key."""
    key, notes = study.instrument.key, []
    if solution is not None:
        pattern = _pattern(solution, study)
        matched = Solution(pattern, solution.phi)
        model = main_factors(matched).map(str)
        signs = np.sign(
            pattern.to_numpy()[np.arange(len(model)), pattern.abs().to_numpy().argmax(1)]
        )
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
    elif key is None or not key.count():
        raise InputError(
            "There is no model to confirm. Give the items file a column 'scale', or let analyse "
            "find a model with --holdout 0.5.",
            "items",
        )
    else:
        model, marks = key.dropna().map(str), study.instrument.reverse
        signs = (
            1.0 * ~model.duplicated() if marks is None else np.where(marks[model.index], -1.0, 1.0)
        )
        if marks is None:
            notes.append("With no reverse marks, each factor points as its first item does.")
    if len(unused := study.table.columns.difference(model.index, sort=False)):
        notes.append(f"These items are not in the model: {item_list(unused)}.")

    sample = _sample(study, model.index, settings)
    with single_threaded():
        fit = fitted(sample.correlations, model, np.asarray(signs))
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
            validity=indices.validity(loadings["loading"], model),
            modification_indices=indices.modification_indices(fit, model, sample.n),
            comparison=_comparison({source: own.to_dict()}, sample, model, key, notes),
            source=source,
            n_observations=sample.n,
            study=study,
            notes=notes,
        )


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
    z = table.dropna().to_numpy(float, copy=True)
    z -= z.mean(axis=0)
    spreads = np.sqrt(np.einsum("ij,ij->j", z, z) / n)
    z /= spreads
    return indices.Sample(matrix, n, z, float(np.log(spreads).sum()))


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
