"""Which table of loadings a correlation matrix belongs to, where no program's layout says so."""

from __future__ import annotations

import re
from collections import defaultdict

from ...core.labels import fold
from .blocks import Block
from .commands import are_of_two_fits, objects_in
from .terms import is_companion, is_oblique, words

# Correlations of scores or items, and factor_analyzer's phi_, which is not in its loadings' order.
_NOT_PHI = re.compile(r"score|cor\(|\.corr\(|\.phi_", re.IGNORECASE)


def owners(phis: list[Block], said: dict[Block, str], others: list[int]) -> dict[Block, Block]:
    """Return each table's Φ: the one whose title names it, or else the one next to it.

    ``said`` has each table's title and notes, and ``others`` the lines where another model
    begins, across which no Φ is taken.
    """
    tables = list(said)
    phis = [phi for phi in phis if any(_could_belong(phi, table) for table in tables)]
    comes_first = bool(phis) and phis[0].line < tables[0].line and phis[-1].line < tables[-1].line
    owned: dict[Block, Block] = {}
    beside: dict[Block, list[Block]] = defaultdict(list)
    for phi in phis:
        above = [table for table in tables if table.line < phi.line]
        nearest = tables[len(above) :][:1] if comes_first else above[-1:]
        named = [
            table for table in tables if table not in owned and _names(phi, table, said[table])
        ]
        for table in [t for t in nearest if t in named] or named[-1:] or nearest:
            low, high = sorted((table.line, phi.line))
            if _could_belong(phi, table) and not any(low < line < high for line in others):
                if table in named:
                    owned[table] = phi
                else:
                    beside[table].append(phi)
    # Of two matrices after two tables, the first may be the first table's.
    sure = {table: own[0] for table, own in beside.items() if len(own) == 1 or len(tables) == 1}
    return sure | owned


def _names(phi: Block, table: Block, said: str) -> bool:
    """Whether the title of Φ names a table's fit or its rotation."""
    if objects_in(phi.title) & objects_in(table.title):
        return True
    named = re.findall(r"[a-z]+", " ".join(phi.titles).lower())
    return any(is_oblique(word) and word in said.lower() for word in named)


def _could_belong(phi: Block, table: Block) -> bool:
    """Whether a correlation matrix is of a table's factors, and not of scores or items."""
    title, names = " ".join(phi.titles[-2:]), list(phi.frame)
    if _NOT_PHI.search(title) or are_of_two_fits(phi.title, table.title):
        return False
    if words("title.factor_phi").search(title):
        return True
    if set(map(fold, names)) <= set(map(fold, table.frame)):
        return True
    size = sum(not is_companion(name) for name in table.frame)
    return (
        len(names) == size and phi.has_factor_headings and set(names).isdisjoint(table.frame.index)
    )
