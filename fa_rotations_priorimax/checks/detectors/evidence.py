"""How strongly all that can be measured of an English edit speaks for a change of meaning.

No one sign tells a loose paraphrase from a new question, so a logistic regression weighs them
together. ``weights.json`` has one for each encoder, which the benchmark `meaning` fits.
"""

from __future__ import annotations

import json
from dataclasses import dataclass
from functools import cache
from importlib.resources import files

import numpy as np
import pandas as pd

from ...core.arrays import Array, unit_length
from ...priors.encoders import DEFAULT_ENCODER
from ...priors.encoders.catalogue import find_model
from ...priors.texts import embed
from .english import Word, words_of
from .negation import differences, pair_off
from .polarity import axes, typical_word
from .spelling import looks_alike

# The log odds above which an edit fails, and above which it deserves a look.
STRONG, WEAK = 0.6, -1.0
# A correlation over few items is unsteady, so the texts' own cosine counts as this many more.
PRIOR_ITEMS = 4


@dataclass(frozen=True)
class Edit:
    """A new text, the place of its item, and the old text and the scale of every item."""

    new: str
    place: int
    texts: list[str]
    scales: Array

    @property
    def old(self) -> str:
        return self.texts[self.place]


def judge_of(encoder: object) -> str:
    """Return the name of a scale's encoder if it has weights, or else the packaged encoder's."""
    model = find_model(encoder) if isinstance(encoder, str) else None
    return model.short_name if model and model.short_name in _weights() else DEFAULT_ENCODER


def log_odds(edit: Edit, encoder: str) -> float:
    """Return the log odds of a change of meaning, by an encoder that has weights."""
    weights = _weights()[encoder]
    return sum(weights[name] * value for name, value in measures(edit, encoder).items())


def measures(edit: Edit, encoder: str) -> dict[str, float]:
    """Return what the words show, and what the encoder and the packaged one make of them."""
    before, after = words_of(edit.old), words_of(edit.new)
    lost, gained = differences(before, after)
    phrases = [
        _joined([before[i] for i in lost]),
        _joined([after[i] for i in gained]),
        _joined([word for i, word in enumerate(before) if i not in lost]),
    ]
    opposed = bool(pair_off(before, after, lost, gained))
    sides = [before[i] for i in lost], [after[i] for i in gained]
    unknown = [[word for word in side if not word.is_stop_word] for side in sides]
    negatives = sum(word.is_negative for side in sides for word in side)
    size = np.log1p(sum(map(len, unknown)))
    found = {
        "constant": 1,
        "unknown words": size,
        "replaces content": all(unknown),
        "share changed": sum(map(len, sides)) / max(len(before + after), 1),
        "change in length": abs(len(lost) - len(gained)) ** 0.5,
        "looks alike": any(unknown) and looks_alike(*phrases[:2]),
        "has a negative": opposed or negatives > 0,
        "odd negatives": negatives % 2,
    }
    for name in dict.fromkeys((DEFAULT_ENCODER, encoder)):
        seen = _by_encoder(edit, phrases, name) | _by_word(unknown, (after, before), name)
        # After "not", an opposite says the same. The more was rewritten, the less a word decides.
        seen["lean, if negated"] = seen["lean of phrases"] * (negatives % 2)
        seen["part, by size"] = seen["part"] * size
        found |= {f"{name}: {key}": value for key, value in seen.items()}
    return {name: float(value) for name, value in found.items()}


def _by_encoder(edit: Edit, phrases: list[str], encoder: str) -> dict[str, float]:
    """Compare the two texts, the phrases that they exchange, and their places among the items."""
    new, lost, gained, rest = _vectors([edit.new, *phrases], encoder)
    items = _vectors(edit.texts, encoder)
    old, others = items[edit.place], np.delete(items, edit.place, axis=0)
    centre, lean = typical_word(encoder), axes(encoder)
    then, now = others @ old, others @ new
    alike = _cosine(then - then.mean(), now - now.mean())
    middle, foreign = items.mean(axis=0), items[edit.scales != edit.scales[edit.place]]
    rivals = [_cosine(other - middle, new - middle) for other in foreign]
    found = {
        "part": _cosine(old - rest, new - rest),
        "phrases": _cosine(lost - centre, gained - centre),
        "lean of phrases": _cosine(lean @ (lost - centre), lean @ (gained - centre)),
    }
    return (dict.fromkeys(found, 1.0) if "." in phrases[:2] else found) | {
        "texts": old @ new,
        "lean of texts": _cosine(lean @ (old - centre), lean @ (new - centre)),
        "neighbours": (len(others) * alike + PRIOR_ITEMS * old @ new) / (len(others) + PRIOR_ITEMS),
        "margin": _cosine(old - middle, new - middle) - max(rivals, default=0),
    }


def _by_word(
    unknown: list[list[Word]], texts: tuple[list[Word], list[Word]], encoder: str
) -> dict[str, float]:
    """Return how near the word that has least of a counterpart comes to one in the other text."""
    if not all(unknown):
        return {"loneliest word": 1.0}
    groups = [[_joined([word]) for word in words] for words in (*unknown, *texts)]
    vectors = _vectors([word for words in groups for word in words], encoder)
    cuts = np.cumsum([len(words) for words in groups[:-1]])
    lost, gained, new, old = np.split(unit_length(vectors - typical_word(encoder)), cuts)
    return {"loneliest word": min((lost @ new.T).max(1).min(), (gained @ old.T).max(1).min())}


def _vectors(texts: list[str], encoder: str) -> Array:
    return unit_length(embed(pd.Series(texts, texts), encoder))


def _cosine(first: Array, second: Array) -> float:
    return float(first @ second / max(np.linalg.norm(first) * np.linalg.norm(second), 1e-9))


def _joined(words: list[Word]) -> str:
    """A word of another script is left out, since an encoder may refuse it when it stands alone."""
    return " ".join(w.text for w in words if w.text.isalnum() and max(w.text) <= "ÿ") or "."


@cache
def _weights() -> dict[str, dict[str, float]]:
    return dict(json.loads(files(__package__).joinpath("weights.json").read_text("utf-8")))
