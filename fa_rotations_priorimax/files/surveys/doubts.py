"""A column that may have been wrongly taken as an item or left out, and how that is told."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import dataclass

from ...core.errors import warn

REMEDY = (
    "To settle this, edit use_as_item in items_used.csv, and give that file to the analysis as "
    "--items (items in Python and in a scale file), in place of any choice of battery. To get it "
    "alone, run: priorimax columns RESPONSES --out items_used.csv"
)


@dataclass(frozen=True)
class DoubtfulColumn:
    """A ``column`` with its wording ``text``, whether it was ``taken``, and the ``reason``."""

    column: str
    text: str
    taken: bool
    reason: str

    def __str__(self) -> str:
        wording = f" ({self.text})" * (self.text not in " ".join(self.column.split()))
        verdict = "is taken" if self.taken else "is left out"
        return f"“{self.column}”{wording} {verdict}. {self.reason}"


def doubts_message(doubts: Iterable[DoubtfulColumn]) -> str:
    """Return the whole list, and the remedy, as one message."""
    return "\n".join(["Some columns are doubtful.", *(f"  {doubt}" for doubt in doubts), REMEDY])


def warn_of_doubts(doubts: Sequence[DoubtfulColumn]) -> None:
    """Give the list as one warning, if it has any column."""
    if doubts:
        warn(doubts_message(doubts))
