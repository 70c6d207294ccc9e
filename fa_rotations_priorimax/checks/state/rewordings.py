"""What the reworded items have in common, for the rules that judge them."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property

from ...priors.encoders.catalogue import MPNET
from ...priors.recommended import other_language
from ..detectors.entailment import Reading, read_edits
from ..detectors.negation import find_negation, unlisted_exchange
from ..detectors.polarity import seem_opposite
from ..detectors.spelling import ENGLISH, is_typo
from .comparison import Comparison


@dataclass(frozen=True, eq=False)
class Rewordings:
    """A comparison's rewordings. Nothing is loaded unless there is one."""

    change: Comparison
    entailment_model: str | None = None

    @cached_property
    def language(self) -> str:
        """The code of the language of the baseline's texts."""
        texts = [item.text for item in self.change.then.items.values() if item.text]
        return other_language(texts, MPNET) or ENGLISH

    @cached_property
    def edits(self) -> dict[str, tuple[str, str]]:
        """The old and the new text of each item that changed by more than a misspelling."""
        then, now = self.change.then.items, self.change.now.items
        texts = {name: (str(then[name].text), str(now[name].text)) for name in self.change.reworded}
        return {
            name: edit
            for name, edit in texts.items()
            if find_negation(*edit) or not is_typo(*edit, self.language)
        }

    @cached_property
    def undeclared(self) -> dict[str, tuple[str, str]]:
        """Those of the `edits` that did not come with a new scoring direction."""
        return {n: edit for n, edit in self.edits.items() if n not in self.change.reverse_changed}

    @cached_property
    def opposites(self) -> tuple[dict[str, str], str]:
        """How each item became its opposite, if it did, and what could not be looked for."""
        edits = self.undeclared
        reasons = {
            n: f"is the opposite, as {how}" for n, e in edits.items() if (how := find_negation(*e))
        }
        pairs = {
            n: pair
            for n, e in edits.items()
            if n not in reasons and (pair := unlisted_exchange(*e))
        }
        try:
            verdicts = seem_opposite(list(pairs.values()))
        except ValueError as error:
            return reasons, f" (only listed opposites were looked for: {error})"
        for (name, (lost, gained)), verdict in zip(pairs.items(), verdicts, strict=True):
            if verdict:
                reasons[name] = f'seems to be the opposite, as "{lost}" became "{gained}"'
        return reasons, ""

    @cached_property
    def readings(self) -> dict[str, Reading]:
        """What the entailment model makes of the `undeclared` edits. It reads only English."""
        if not (self.entailment_model and self.undeclared and self.language == ENGLISH):
            return {}
        found = read_edits(self.entailment_model, list(self.undeclared.values()))
        return dict(zip(self.undeclared, found, strict=True))

    def is_excused(self, name: str) -> bool:
        """Whether the model is sure enough of an edit to overrule the rules that need no model."""
        reading = self.readings.get(name)
        return reading is not None and (reading.is_same or reading.is_compatible)

    def quoted(self, name: str) -> str:
        """Return the beginning of a sentence about a reworded item."""
        old, new = (side.items[name].text for side in (self.change.then, self.change.now))
        return f'{name} once read "{old}" and now reads "{new}"'
