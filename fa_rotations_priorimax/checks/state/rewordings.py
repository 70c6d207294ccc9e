"""What the reworded items have in common, for the rules that judge them."""

from __future__ import annotations

import re
from dataclasses import dataclass
from functools import cached_property

from ...priors.encoders.catalogue import MPNET
from ...priors.recommended import other_language
from ..detectors.entailment import Reading, read_edits
from ..detectors.evidence import STRONG, Edit, judge_of, log_odds
from ..detectors.negation import find_negation, unlisted_exchange
from ..detectors.polarity import seem_opposite
from ..detectors.small_words import FAR, SmallChange, small_change
from ..detectors.spelling import ENGLISH, is_typo, without_typos, words_in
from .baseline import KNOWS_ANSWERS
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

    @property
    def is_strict(self) -> bool:
        """Whether the baseline is new enough for every ground to fail an edit."""
        return self.change.then.version >= KNOWS_ANSWERS

    @cached_property
    def texts(self) -> dict[str, tuple[str, str]]:
        """The old and the new text of each reworded item."""
        then, now = self.change.then.items, self.change.now.items
        return {name: (str(then[name].text), str(now[name].text)) for name in self.change.reworded}

    @cached_property
    def edits(self) -> dict[str, tuple[str, str]]:
        """Those of the `texts` that changed by more than a misspelling."""
        return {
            name: edit
            for name, edit in self.texts.items()
            if find_negation(*edit) or not is_typo(*edit, self.language, not self.is_strict)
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
    def negated(self) -> list[str]:
        """Those of the `opposites` that fail."""
        return [n for n in self.opposites[0] if not (self.is_weak(n) or self.is_excused(n))]

    @cached_property
    def readings(self) -> dict[str, Reading]:
        """What the entailment model makes of the `undeclared` edits. It reads only English."""
        if not (self.entailment_model and self.undeclared and self.language == ENGLISH):
            return {}
        found = read_edits(self.entailment_model, list(self.undeclared.values()))
        return dict(zip(self.undeclared, found, strict=True))

    @cached_property
    def small_changes(self) -> dict[str, SmallChange]:
        """The English `undeclared` edits that change only small words."""
        edits = self.undeclared if self.language == ENGLISH else {}
        return {n: found for n in edits if (found := small_change(*self._mended(n)))}

    @cached_property
    def odds(self) -> dict[str, float]:
        """The log odds that each of the `edits` changes the meaning, where they can be had."""
        encoder = judge_of(self.change.encoder)
        edits = [name for name, (_, new) in self.edits.items() if re.search("[A-Za-z]", new)]
        if len(self._worded) < 2 or not edits or self.language != ENGLISH:
            return {}
        try:
            return {name: log_odds(self.in_context(name), encoder) for name in edits}
        except ValueError:
            return {}  # The encoder refuses a text, as `opposites` or the rule on drift will say.

    def in_context(self, name: str) -> Edit:
        """Return an edit beside the baseline's other texts."""
        then, names = self.change.then, self._worded
        texts = [str(then.items[other].text) for other in names]
        return Edit(self._mended(name)[1], names.index(name), texts, then.groups(names))

    def is_weak(self, name: str) -> bool:
        """Whether the evidence against an edit, taken together, is too weak to fail it."""
        if find_negation(*self.edits[name]):
            return False
        if name in self.small_changes:
            return self.small_changes[name].distance < FAR
        return name not in self.opposites[0] and name in self.odds and self.odds[name] <= STRONG

    def is_excused(self, name: str) -> bool:
        """Whether the model is sure enough of an edit to overrule the rules that need no model."""
        reading = self.readings.get(name)
        return reading is not None and (reading.is_same or reading.is_compatible)

    def quoted(self, name: str) -> str:
        """Return the beginning of a sentence about a reworded item."""
        old, new = (side.items[name].text for side in (self.change.then, self.change.now))
        return f'{name} once read "{old}" and now reads "{new}"'

    @cached_property
    def _worded(self) -> list[str]:
        return [name for name, item in self.change.then.items.items() if item.text]

    def _mended(self, name: str) -> tuple[str, str]:
        """Return an edit without any misspelling that came with it."""
        old, new = self.edits[name]
        mended = without_typos(old, new)
        return old, new if mended.split() == words_in(new) else mended
