"""Priors as labelled CSV, so that a check needs no text encoder."""

from __future__ import annotations

from pathlib import Path
from typing import Any

from ..core.inputs import PriorLike
from ..tables.stamp import Stamp
from ..tables.text import PathLike
from ..tables.writing import check_free, csv_text, write_files
from .loading import ENCODER, load
from .matrix import as_frame

# `load` was released in this module.
__all__ = ["load", "prior_csv", "save"]


def save(prior: PriorLike, path: PathLike, overwrite: bool = False) -> None:
    """Write a prior as labelled CSV, at full precision and with the name of its encoder.

    Parameters
    ----------
    prior : array, DataFrame or item texts
    path : path
    overwrite : bool
        Replace a file that exists.

    See Also
    --------
    load : Read it back.

    Examples
    --------
    >>> import fa_rotations_priorimax as fp
    >>> import tempfile
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     save(fp.priors.from_groups(list("aabb")), f"{folder}/prior.csv")
    """
    path = Path(path).expanduser()
    kept = [] if overwrite else [path]
    remedy = "Pass overwrite=True, or choose another name."
    write_files({path: prior_csv(prior)}, lambda: check_free(kept, remedy))


def prior_csv(prior: Any) -> str:
    """Return the text that `save` writes."""
    frame = as_frame(prior)
    encoder = frame.attrs.get("encoder")
    return csv_text(frame, Stamp("prior", ENCODER + encoder if encoder else "").corner("item"))
