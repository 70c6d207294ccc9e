"""Names for what the public functions accept, so that a signature says it."""

from __future__ import annotations

import os
from collections.abc import Mapping, Sequence
from typing import Any, TypeAlias

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from .solution import Solution

FilePath: TypeAlias = str | os.PathLike[str]
# Another library's model or frame. A plugin may read any kind, so they share no class.
Foreign: TypeAlias = object

Texts: TypeAlias = Mapping[Any, str] | pd.Series | Sequence[str]
DataLike: TypeAlias = pd.DataFrame | ArrayLike | FilePath | Foreign
ItemsLike: TypeAlias = pd.DataFrame | Texts | FilePath | Foreign
PriorLike: TypeAlias = pd.DataFrame | ArrayLike | Texts | FilePath
SolutionLike: TypeAlias = Solution | pd.DataFrame | ArrayLike | FilePath | Foreign
KeyLike: TypeAlias = Mapping[Any, Any] | pd.Series | Sequence[Any]
Seed: TypeAlias = int | np.random.Generator | np.random.RandomState | None
