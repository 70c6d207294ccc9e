"""A model that is printed one parameter to a line, as lavaan and Mplus do, as a table and its Φ."""

from __future__ import annotations

from dataclasses import dataclass, field
from itertools import combinations

import numpy as np
import pandas as pd

from ....core.errors import InputError, listing
from ..candidate import Candidate, Remedies
from ..numerals import decimals_of, value_of
from ..table import Table


@dataclass
class Model:
    """The standardised estimates of one group. A loading that the model lacks is zero.

    Attributes
    ----------
    line, end : int
    loadings, correlations : dict
        By factor and indicator, and by the two variables.
    variances : dict
    outcomes : set
        The variables that are regressed on others.
    """

    line: int
    end: int = 0
    loadings: dict[tuple[str, str], float] = field(default_factory=dict)
    correlations: dict[frozenset[str], float] = field(default_factory=dict)
    variances: dict[str, float] = field(default_factory=dict)
    outcomes: set[str] = field(default_factory=set)
    decimals: int = 0
    fault: str = ""

    def add(self, left: str, operator: str, right: str, cell: str) -> None:
        """Take one parameter, with its operator as lavaan writes it: ``=~``, ``~~`` or ``~``."""
        value = value_of(cell)
        value = np.nan if value is None else value
        self.decimals = max(self.decimals, decimals_of(cell))
        if operator == "=~":
            if (left, right) in self.loadings or np.isnan(value):
                self.fault = f"the loading of {right} on {left} is listed twice, or is no number."
            self.loadings[left, right] = value
        elif operator == "~~" and left == right:
            self.variances[left] = value
        elif operator == "~~":
            self.correlations[frozenset((left, right))] = value
        elif operator == "~":
            self.outcomes.add(left)

    def candidate(self, name: str, remedies: Remedies) -> Candidate:
        """Return the first-order factors' loadings and correlations."""
        try:
            table, phi = self._tables()
        except ValueError as error:
            return Candidate(name, self.line, error)
        remark = "" if self.variances else "The output ends before the variances. Is it whole?"
        return Candidate(name, self.line, table, phi, "oblique", remedies, remark=remark)

    def _tables(self) -> tuple[Table, pd.DataFrame | None]:
        if self.fault:
            raise InputError(self.fault)
        factors = list(dict.fromkeys(factor for factor, _ in self.loadings))
        indicators = list(dict.fromkeys(indicator for _, indicator in self.loadings))
        if regressed := [name for name in (*factors, *indicators) if name in self.outcomes]:
            raise InputError(
                f"the model regresses {listing(regressed, 3)} on other variables, so it does not "
                "print the factors' correlations. Fit the measurement model alone."
            )
        paths = pd.DataFrame(0.0, indicators, factors)
        for (factor, indicator), value in self.loadings.items():
            paths.loc[indicator, factor] = value
        items = [name for name in indicators if name not in factors]
        first_order = [f for f in factors if any((f, item) in self.loadings for item in items)]
        table = Table(
            paths.loc[items, first_order], self.end, dict.fromkeys(factors, self.decimals)
        )
        phi = self._correlations(paths)
        if self.variances.keys() >= set(items):
            table = table.with_uniqueness(self.variances, self.decimals)
        return table, None if phi is None else phi.loc[first_order, first_order]

    def _correlations(self, paths: pd.DataFrame) -> pd.DataFrame | None:
        """Return Φ of all factors. That of factors under a higher one follows from its loadings."""
        lower = [name for name in paths.columns if name in paths.index]
        top = [name for name in paths.columns if name not in lower]
        tied = any(pair & set(lower) and value for pair, value in self.correlations.items())
        if tied or paths.loc[lower, lower].any(axis=None):
            raise InputError(
                "the factors' correlations cannot be told from this higher-order model. Fit the "
                "first-order model alone."
            )
        phi = pd.DataFrame(np.eye(len(top)), top, top)
        for a, b in combinations(top, 2):
            value = self.correlations.get(frozenset((a, b)))
            if value is None:
                return None
            phi.loc[a, b] = phi.loc[b, a] = value
        weights = np.vstack([np.eye(len(top)), paths.loc[lower, top]])
        implied = weights @ phi.to_numpy() @ weights.T
        np.fill_diagonal(implied, 1)
        return pd.DataFrame(implied, top + lower, top + lower)
