"""The data's own correlations as a prior."""

from __future__ import annotations

import numpy as np
import pandas as pd

from ..core.inputs import DataLike
from ..correlations.estimation import as_correlations
from .validation import labelled


def from_correlation(data: DataLike, absolute: bool = False) -> pd.DataFrame:
    """Use the items' correlations as their similarities, as the paper's simulation does.

    Such a prior brings no outside information, so a permutation test of it means nothing.

    Parameters
    ----------
    data : array or DataFrame
        A correlation matrix, or responses, of which the complete rows are used.
    absolute : bool
        Drop the signs, so that a reverse-worded item counts as similar to its own scale.

    See Also
    --------
    from_texts : A prior that does bring outside information.

    Examples
    --------
    >>> r = [[1, -0.6, 0.1], [-0.6, 1, 0.2], [0.1, 0.2, 1]]
    >>> from_correlation(r, absolute=True).to_numpy()[0]
    array([1. , 0.6, 0.1])
    """
    matrix = as_correlations(data).matrix
    values = matrix.to_numpy()
    return labelled(np.abs(values) if absolute else values, matrix.index)
