"""Reading a prior from a file."""

from __future__ import annotations

import pandas as pd

from ..core.errors import InputError
from ..tables.square import read_matrix
from ..tables.text import PathLike, existing
from .validation import checked_frame

# The remark in the corner cell that names the encoder.
ENCODER = "encoder="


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
    ...     fp.priors.save(fp.priors.from_groups(list("aabb")), f"{folder}/prior.csv")
    ...     load(f"{folder}/prior.csv").shape
    (4, 4)
    """
    path = existing(path)
    matrix = read_matrix(path, "the prior", encoding)
    stamp = matrix.attrs.pop("stamp")
    try:
        prior = checked_frame(matrix)
    except ValueError as error:
        raise InputError(f"{path}: {error}") from error
    if stamp and stamp.remark.startswith(ENCODER):
        prior.attrs["encoder"] = stamp.remark.removeprefix(ENCODER)
    return prior
