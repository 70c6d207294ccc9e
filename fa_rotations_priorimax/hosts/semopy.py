"""semopy: from a rotated exploratory solution to a model description, and a reader for models."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from .. import priors
from ..core.arrays import Array, as_pandas
from ..core.errors import InputError, listing, require, warn
from ..core.inputs import KeyLike, PriorLike
from ..core.keywords import with_flag_names
from ..core.labels import name_identity, names_of
from ..correlations.screening import as_responses, check_not_a_matrix, check_variation
from ..files.study import read_study
from ..files.surveys.off_scale import warn_of_undeclared_codes
from ..pipeline.fitting import Fitted, correlations_of, fit, unassisted
from ..pipeline.settings import KEYWORDS, Settings
from ..priors.validation import by_item
from .common import in_column_order, moved_items, rebound
from .semopy_models import read

__all__ = ["explore_cfa_model", "find_latents", "read"]

semopy = require("semopy", "semopy")
efa = require("semopy.efa", "semopy")

Latents = dict[Any, list[str]]

_THRESHOLD = 0.3

# What semopy's syntax reads as one variable. A number would be read as a coefficient.
_NAME = re.compile(r"(?![\d.]+([eE]\d+)?$)\w[\w.]*")


def cor(data: Any) -> Array:
    """Stand in for ``semopy.utils.cor``, which passes an argument that NumPy has removed."""
    return np.atleast_2d(np.ma.corrcoef(np.ma.masked_invalid(np.asarray(data, float).T)).data)


_find_latents = rebound(efa.find_latents, cor=cor)
_explore = rebound(efa.explore_cfa_model, find_latents=_find_latents)


@with_flag_names(KEYWORDS)
def find_latents(
    data: pd.DataFrame | None,
    min_loadings: int = 2,
    mx_cor: pd.DataFrame | None = None,
    underscript: str = "",
    mode: str = "spca",
    spca_alpha: float = 1,
    *,
    rotation: str | None = None,
    prior: PriorLike | None = None,
    n_factors: int | str | None = None,
    threshold: float = _THRESHOLD,
    rotation_kwargs: dict[str, Any] | None = None,
    key: KeyLike | None = None,
    **options: Any,
) -> tuple[Latents, pd.DataFrame]:
    """Return each factor's indicators, and the items' distances ``1 − |r|``, as semopy's does.

    The arguments after ``spca_alpha`` are those of `explore_cfa_model`. Nothing is pruned.

    See Also
    --------
    explore_cfa_model : The same as a model description.

    Examples
    --------
    >>> import fa_rotations_priorimax as fp
    >>> demo = fp.datasets.load_demo()
    >>> len(find_latents(demo.responses, prior=demo.items["text"], factors=3)[0])
    3
    """
    options |= {"rotation": rotation, "n_factors": n_factors, "rotation_kwargs": rotation_kwargs}
    settings = _settings(options, prior)
    if data is not None or mx_cor is None:
        data = _responses(data, settings)
    if _is_semopys_own(options, prior, key, threshold):
        if mx_cor is not None:
            mx_cor = correlations_of(in_column_order(mx_cor), settings, is_matrix=True).matrix
        _check_own_search(data, mode)
        return _find_latents(data, min_loadings, mx_cor, underscript, mode, spca_alpha)
    if not 0 < threshold < 1:
        raise InputError(f"threshold must lie between 0 and 1; got {threshold!r}.")

    if mx_cor is not None:
        size = settings.n_observations or (None if data is None else len(data))
        settings = replace(settings, n_observations=size)
        data = correlations_of(_frame(mx_cor), settings, is_matrix=True)
    key = None if key is None else by_item(key, "The key")
    prior = _prior(prior, settings)
    fitted = fit(data, settings, prior, key)
    solution, correlations = fitted.solution, fitted.correlations
    if settings.assisted:
        _report_assistance(fitted, settings, prior, key)
    salient = _salient(solution.to_frame().abs(), threshold, min_loadings)
    latents = {f"eta{k + 1}{underscript}": items for k, items in enumerate(salient)}
    return latents, 1 - correlations.matrix.abs()


@with_flag_names(KEYWORDS)
def explore_cfa_model(
    data: pd.DataFrame,
    min_loadings: int = 2,
    pval: float = 0.01,
    model: Any = semopy.Model,
    ret_desc: bool = True,
    mode: str = "spca",
    spca_alpha: float = 1.0,
    *,
    rotation: str | None = None,
    prior: PriorLike | None = None,
    n_factors: int | str | None = None,
    threshold: float = _THRESHOLD,
    rotation_kwargs: dict[str, Any] | None = None,
    key: KeyLike | None = None,
    **options: Any,
) -> str | Latents:
    """Extract, rotate, keep the salient loadings, and prune them with semopy's significance step.

    With none of the arguments from ``rotation`` on, this is semopy's own cluster search.

    Parameters
    ----------
    data, min_loadings, pval, model, ret_desc, mode, spca_alpha
        As in semopy. The last two apply to its own search only.
    rotation : str, optional
        Any registered rotation. The default is priorimax with a prior, and otherwise varimax.
    prior : array, DataFrame, item texts or path, optional
    n_factors : int or "coherence", optional
        The default is the number of scales in ``key``, or comes from parallel analysis.
    threshold : float
        The least absolute loading that is kept. A warning names the items left out.
    rotation_kwargs : dict, optional
        The rotation's options; see `rotate`.
    key : mapping or Series, optional
        Each item's scale. It gives the number of factors, their names, and the target of
        ``"target"``. In a name, any sign but letters and digits becomes an underscore.
    **options
        Any other setting of `analyse`, such as ``correlation``, ``rows``, ``extraction``,
        ``assisted``, ``oblique``, ``h`` or ``missing``.

    Returns
    -------
    str or dict
        A description that ``semopy.Model`` fits or, without ``ret_desc``, each factor's items.

    See Also
    --------
    find_latents : The items by factor, with no description.

    Examples
    --------
    >>> import fa_rotations_priorimax as fp
    >>> demo = fp.datasets.load_demo()
    >>> explore_cfa_model(demo.responses, prior=demo.items["text"], factors=3).count("=~")
    3
    """
    options |= {"rotation": rotation, "n_factors": n_factors, "rotation_kwargs": rotation_kwargs}
    settings = _settings(options, prior)
    data = _responses(data, settings)
    _check_names(data)
    check_not_a_matrix(data, "semopy needs responses to test loadings; find_latents needs none.")
    if not (settings.missing or settings.answers or settings.drop):  # Or the reader has warned.
        warn_of_undeclared_codes(data)
    if _is_semopys_own(options, prior, key, threshold):
        _check_own_search(data, mode)
        return _explore(data, min_loadings, pval, model, ret_desc, mode, spca_alpha)
    options |= dict.fromkeys(("missing", "answers", "drop"))  # They have been applied.
    latents, distances = find_latents(
        data, min_loadings, prior=prior, threshold=threshold, key=key, **options
    )
    pruned = efa.finalize_loadings(latents, data, distances, pval, model, only_clean=True)
    pruned = {name: items for name, items in pruned.items() if len(items) >= min_loadings}
    if not pruned:
        raise InputError(f"No factor keeps {min_loadings} loadings significant at {pval}.")
    _warn_of_losses(latents, pruned, f"too few loadings significant at {pval}")
    if key is not None:
        pruned = _named(pruned, by_item(key, "The key"), data.columns)
    return efa.dict_to_desc(pruned) if ret_desc else pruned


def _report_assistance(fitted: Fitted, settings: Settings, prior: Any, key: Any) -> None:
    """Say what the wording did. A model description has no place for that."""
    solution = fitted.solution
    without = unassisted(fitted, settings, prior, key).solution
    moved = listing(moved_items(solution.pattern, without.pattern, solution.items)) or "none"
    warn(
        f"The wording had a weight of {solution.wording_weight:.2f} in the extraction. Items that "
        f"would be on another factor without it: {moved}."
    )


def _salient(sizes: pd.DataFrame, threshold: float, min_loadings: int) -> list[list[str]]:
    """Return each factor's items, purest first.

    A factor's first two items load on no other factor, which identifies the model.
    """
    kept: list[list[str]] = []
    for factor in sizes:
        purity = sizes[factor] - sizes.drop(columns=factor).max(axis=1).fillna(0)
        items = purity[sizes[factor] >= threshold].sort_values(ascending=False, kind="stable")
        items = items.drop([item for earlier in kept for item in earlier[:2]], errors="ignore")
        if len(items) >= max(min_loadings, 2):
            markers = list(items.index[:2])
            kept = [[item for item in earlier if item not in markers] for earlier in kept]
            kept.append(list(items.index))
    if not kept:
        raise InputError(f"No factor has {min_loadings} loadings of {threshold}. Lower threshold.")
    everything = {factor: list(sizes.index) for factor in sizes}
    _warn_of_losses(everything, dict(enumerate(kept)), f"too few loadings of {threshold} or more")
    return kept


def _named(latents: Latents, key: pd.Series, columns: pd.Index) -> Latents:
    """Name a factor after the scale of most of its items, in a form that semopy can read."""
    key = (
        key.set_axis(columns)
        if names_of(key.index, "the key") is None and len(key) == len(columns)
        else key
    )
    scales = {name_identity(item): scale for item, scale in key.dropna().items()}
    named: Latents = {}
    for factor, items in latents.items():
        found = Counter(scales[own] for own in map(name_identity, items) if own in scales)
        name = "".join(str(scale) for scale, n in found.most_common(1) if n > len(items) / 2)
        name = re.sub(r"\W+", "_", name).strip("_")
        name = f"scale_{name}" if name in columns or re.match(r"\d|eta\d+$", name) else name
        named[name if name and name not in (*named, *columns) else factor] = items
    return named


def _warn_of_losses(before: Latents, after: Latents, reason: str) -> None:
    """Name the items, and count the factors, that a step has removed."""
    kept = {item for items in after.values() for item in items}
    lost = dict.fromkeys(item for items in before.values() for item in items if item not in kept)
    parts = [f"{len(before) - len(after)} of {len(before)} factors"] * (len(after) < len(before))
    if parts or lost:
        warn(f"Left out of the model, with {reason}: {listing([*parts, *lost], most=30)}.")


def _is_semopys_own(options: dict[str, Any], prior: Any, key: Any, threshold: float) -> bool:
    """Whether a call uses none of the arguments that semopy lacks."""
    return all(value is None for value in (prior, key, *options.values())) and (
        threshold == _THRESHOLD
    )


def _check_own_search(data: pd.DataFrame | None, mode: str) -> None:
    if data is not None and mode != "optics" and (gaps := data.isna().any()).any():
        raise InputError(
            f"semopy's own search cannot take the missing answers in {listing(gaps.index[gaps])}. "
            "Drop those rows, or give a rotation and rows='pairwise'."
        )


def _settings(options: dict[str, Any], prior: Any) -> Settings:
    rotation = options["rotation"] or ("varimax" if prior is None else "priorimax")
    settings = Settings.of(**{**options, "rotation": rotation})
    for name in ("battery", "encoding", "id"):
        if getattr(settings, name) is not None:
            raise InputError(f"{name} is for reading a file, but semopy takes a DataFrame.")
    return settings


def _prior(prior: Any, settings: Settings) -> Any:
    """Embed item texts as the settings say. A matrix has been embedded already."""
    if settings.encoder is None and not settings.centre:
        return prior
    if not isinstance(prior, Mapping) and np.ndim(prior) != 1:
        raise InputError("encoder and centre apply to item texts. Pass those as the prior.")
    return priors.from_texts(prior, settings.encoder, centre=settings.centre)


def _frame(table: Any) -> pd.DataFrame:
    table = as_pandas(table)
    if not isinstance(table, pd.DataFrame):
        raise InputError(f"semopy needs the data as a DataFrame; got {type(table).__name__}.")
    return table


def _responses(data: Any, settings: Settings) -> pd.DataFrame:
    """Return any frame as the pandas frame of numbers that semopy needs."""
    frame = _frame(data)
    if settings.missing or settings.answers or settings.drop:
        frame = read_study(frame, list(frame.columns), None, settings).table
    values, names = as_responses(frame)
    check_variation(values, names)
    return pd.DataFrame(values, frame.index, frame.columns)


def _check_names(data: Any) -> None:
    columns = list(getattr(data, "columns", ()))
    wrong = [
        repr(name)
        for name in columns
        if not (isinstance(name, str) and _NAME.fullmatch(name)) or re.fullmatch(r"eta\d+", name)
    ]
    if wrong:
        raise InputError(
            f"semopy's model syntax cannot hold the column names {listing(wrong)}. Rename them, in "
            "the data and the prior, to text of letters, digits, underscores and dots. The names "
            "eta1, eta2, … are kept for the factors."
        )
