"""Priors as labelled CSV, so that a check needs no text encoder."""

from __future__ import annotations

from pathlib import Path
from typing import Any

import pandas as pd

from ..core.inputs import PriorLike
from ..tables.matrix import read_matrix
from ..tables.stamp import Stamp
from ..tables.text import PathLike, existing
from ..tables.writing import check_free, csv_text, write_files
from .matrix import as_frame

_ENCODER = "encoder="


def load(path: PathLike, encoding: str | None = None) -> pd.DataFrame:
    """Read a prior from a square table with item names in its first row and column.

    Blank cells are unspecified pairs. One triangle is enough.

    Parameters
    ----------
    path : path
        CSV or other delimited text, Excel, Parquet, SPSS or Stata.
    encoding : str, optional
        For a text file that is not Unicode.

    See Also
    --------
    save : Write a prior.

    Examples
    --------
    >>> import fa_rotations_priorimax as fp
    >>> import tempfile
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     save(fp.priors.from_groups(list("aabb")), f"{folder}/prior.csv")
    ...     load(f"{folder}/prior.csv").shape
    (4, 4)
    """
    path = existing(path)
    matrix = read_matrix(path, "the prior", encoding)
    stamp = matrix.attrs.pop("stamp")
    try:
        prior = as_frame(matrix)
    except ValueError as error:
        raise ValueError(f"{path}: {error}") from error
    if stamp and stamp.remark.startswith(_ENCODER):
        prior.attrs["encoder"] = stamp.remark.removeprefix(_ENCODER)
    return prior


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
    if not overwrite:
        check_free([path], "Pass overwrite=True, or choose another name.")
    write_files({path: prior_csv(prior)})


def prior_csv(prior: Any) -> str:
    """Return the text that `save` writes."""
    frame = as_frame(prior)
    encoder = frame.attrs.get("encoder")
    return csv_text(frame, Stamp("prior", _ENCODER + encoder if encoder else "").corner("item"))
