"""From whatever a user passes as ``prior=`` to a valid matrix in the loadings' order."""

from __future__ import annotations

import os
from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd

from ..core.arrays import Array
from ..core.errors import InputError, caution
from ..core.inputs import PriorLike
from ..core.labels import Names, match, names_of
from ..core.spelling import through
from .loading import load
from .texts import from_texts
from .validation import check_pairs, checked, checked_frame


def as_prior(prior: PriorLike, encoder: Any = None, centre: bool = False) -> Any:
    """Return a prior matrix as it is, embed item texts, or load the file at a path.

    See Also
    --------
    from_texts : The options for texts.

    Examples
    --------
    >>> list(as_prior({"a": "I love parties.", "b": "I like crowds.", "c": "I file receipts."}))
    ['a', 'b', 'c']
    """
    if prior is None:
        raise InputError(
            "A prior is needed, but none was given. Pass prior= a matrix of item similarities, "
            "such as priors.from_texts or priors.from_groups returns, or the item texts.",
            "prior",
        )
    if isinstance(prior, str | os.PathLike):
        with through("priors.load", "encoding"):
            return load(prior)
    if isinstance(prior, Mapping | pd.Series) or _is_text_list(prior):
        return from_texts(prior, encoder, centre=centre)
    return prior


def as_frame(prior: PriorLike) -> pd.DataFrame:
    """Return any prior as a valid, labelled matrix.

    See Also
    --------
    aligned : The prior in the order of some items.

    Examples
    --------
    >>> as_frame([[1, 0.2, 0.4], [0.2, 1, 0.6], [0.4, 0.6, 1]]).shape
    (3, 3)
    """
    return checked_frame(as_prior(prior))


def aligned(
    prior: PriorLike, items: Names | None, n_items: int, other: str = "the loadings"
) -> Array:
    """Return a valid prior as an array whose rows follow ``items``.

    A prior with names is cut to the items, and must hold every one of them. A prior without names
    is matched by position, with a warning if the items have names.

    Parameters
    ----------
    prior : array, DataFrame, item texts or path
    items : sequence of str or None
        The item names to match, or None to match by position.
    n_items : int
    other : str
        What an error calls the owner of ``items``.

    See Also
    --------
    as_frame : The prior in its own order.

    Examples
    --------
    >>> import fa_rotations_priorimax as fp
    >>> prior = fp.priors.from_groups({"a": "x", "b": "x", "c": "y"})
    >>> aligned(prior, ["c", "a", "b"], 3)[1].tolist()[::2]
    [0.0, 1.0]
    """
    return matched(prior, items, n_items, other)[0]


def for_items(
    prior: PriorLike, items: Names | None, n_items: int, other: str = "the data"
) -> pd.DataFrame:
    """Do as `aligned` does, but keep the names, so that later steps have nothing to warn of."""
    values, names, source = matched(prior, items, n_items, other)
    frame = pd.DataFrame(values, names, names, copy=False)
    frame.attrs.update(getattr(source, "attrs", {}))
    return frame


def matched(
    prior: PriorLike | None, items: Names | None, n_items: int, other: str
) -> tuple[Array, list[str] | None, Any]:
    """Return the values of `aligned`, their names, and the matrix that they were taken from."""
    source = as_prior(prior)
    values, names = checked(source)
    # An array follows the data's order, even if their labels are shuffled numbers.
    wanted = None if names is None and isinstance(prior, np.ndarray | list | tuple) else items
    order = match(wanted, names, (n_items, len(values)), (other, "the prior"), spare=True)
    if names is None and items and set(wanted or ()) != set(map(str, range(n_items))):
        warn_of_position("The prior")
    cut = values[np.ix_(order, order)]
    if len(cut) < len(values):
        check_pairs(cut, f"Cut to the {n_items} items of {other}, the prior")
    return cut, list(items) if items else names and [names[i] for i in order], source


def warn_of_position(what: str) -> None:
    """Warn that the data's names cannot be used, since ``what`` has none."""
    caution(
        f"{what} has no item names but the data have, so they are matched by position. To match "
        "them by name, label it with the columns' names: give texts or groups as a dict or a "
        "Series by name, and a matrix with names for its rows and columns."
    )


def has_names(prior: Any) -> bool:
    """Whether a prior matrix names its items."""
    return isinstance(prior, pd.DataFrame) and names_of(prior.columns, "the prior") is not None


def _is_text_list(value: Any) -> bool:
    if isinstance(value, np.ndarray | pd.Index | pd.api.extensions.ExtensionArray):
        return value.ndim == 1 and any(isinstance(cell, str) for cell in value)
    return isinstance(value, list | tuple) and any(isinstance(cell, str) for cell in value)
