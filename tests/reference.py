"""The reference material beside the checkout, read in place."""

import json
from dataclasses import dataclass
from pathlib import Path

import pandas as pd
import pytest

SHARED = Path(__file__).resolve().parents[2] / "shared"
KEYED = ("big5", "dass", "sd3", "hsq")
SCALES = (*KEYED, "ambi")
MISSING_CODES = {"big5": 0, "sd3": 0, "hsq": -1}


def shared(*parts):
    """Return a path in the reference material, or skip the test where that is absent."""
    path = SHARED.joinpath(*parts)
    if not path.exists():
        pytest.skip("needs the reference material in ../shared, which is other people's data")
    return path


@dataclass(frozen=True)
class Scale:
    name: str

    def path(self, file):
        return shared("scales", self.name, file)

    def table(self, file):
        return pd.read_csv(self.path(file), index_col=0)

    def prior(self, encoder="use"):
        return self.table(f"prior_{encoder}.csv")

    @property
    def items(self):
        return self.table("items.csv")

    @property
    def loadings(self):
        return self.table("loadings_unrotated.csv")

    @property
    def expected(self):
        return json.loads(shared("scales", "expected.json").read_text())[self.name]

    @property
    def responses(self):
        """The complete rows of the answer columns."""
        separator = "\t" if self.name in ("big5", "sd3") else ","
        table = pd.read_csv(self.path("responses.csv"), sep=separator)[list(self.items.index)]
        return table[(table != MISSING_CODES.get(self.name)).all(axis=1)].dropna()
