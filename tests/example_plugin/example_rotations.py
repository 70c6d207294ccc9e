"""A plugin that offers one rotation, one reader and one encoder."""

import json
from pathlib import Path

import numpy as np
import pandas as pd

from fa_rotations_priorimax import Solution
from fa_rotations_priorimax.plugin import RotationMethod, hookimpl


def echelon(loadings):
    """Rotate so that the first item loads on one factor, the second on two, and so on."""
    return np.linalg.qr(loadings.T)[0]


def count_letters(texts):
    return [[text.lower().count(letter) for letter in "etaoinshrdlu"] for text in texts]


@hookimpl
def fa_rotations_methods():
    return [RotationMethod("echelon", echelon)]


@hookimpl
def fa_rotations_read(source):
    if isinstance(source, Path) and source.suffix == ".json":
        return Solution(pd.DataFrame(json.loads(source.read_text("utf-8"))).T)
    return None


@hookimpl
def fa_rotations_encoder(name):
    return count_letters if name == "letters" else None
