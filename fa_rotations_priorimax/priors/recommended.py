"""The text prior of `analyse` and `vet_items`: from the best encoder for the texts' language."""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Sequence
from typing import Any

import pandas as pd

from ..core.errors import warn
from ..core.inputs import Texts
from ..core.spelling import spelled
from . import cache
from .encoders import DEFAULT_ENCODER
from .encoders.catalogue import MPNET, MULTILINGUAL, PinnedModel, find_model
from .encoders.hub import UnavailableModelError
from .encoders.legibility import by_script
from .texts import from_texts
from .validation import by_item

# Another language must be this much likelier, on the log scale, to count. Short texts are vague.
_CLEAR_LEAD = 10
# Texts are of mixed languages if this many, of this many words, are clearly in the same other one.
_MIXED_FROM, _LEAST_WORDS = 2, 4
# No questionnaire is in Latin, or in no language, but medical terms and codes can seem to be.
_NOT_CANDIDATES = ("la", "zxx")


def from_recommended_encoder(texts: Texts, encoder: Any, centre: bool) -> pd.DataFrame:
    """Return `from_texts` with the named encoder or, if there is none, with the best at hand."""
    wordings = [text for text in by_item(texts, "texts") if isinstance(text, str)]
    if encoder is not None:
        prior = from_texts(texts, encoder, centre=centre)
        if isinstance(encoder, str) and (named := find_model(encoder)):
            _warn_of_language(wordings, named)
        return prior
    is_latin = not any(by_script(text, MPNET.scripts).has_gaps for text in wordings)
    is_english = is_latin and not other_language(wordings, MPNET)
    model = MPNET if is_english else MULTILINGUAL
    try:
        prior = from_texts(texts, model.repository, centre=centre)
    except UnavailableModelError as error:
        warn(
            f"The encoder {model.repository} is not on this machine, and could not be downloaded "
            f"({error.reason}). The offline encoder '{DEFAULT_ENCODER}' was used instead, so "
            "results that rest on the wording will differ from those of a run that has the model. "
            f"Run again with a network, or keep to it with {spelled('encoder', DEFAULT_ENCODER)}."
        )
        return from_texts(texts, DEFAULT_ENCODER, centre=centre)
    _warn_of_language(wordings, model)
    return prior


def other_language(texts: Sequence[str], model: PinnedModel) -> str:
    """Return the code of the texts' language if the model was not trained on it, or else ``""``."""
    texts = sorted(text.lower() for text in texts)

    def identify() -> str:
        sentences = (text for text in texts if len(text.split()) >= _LEAST_WORDS)
        singly = Counter(filter(None, (_other(text, model.languages) for text in sentences)))
        commonest = "".join(code for code, n in singly.most_common(1) if n >= _MIXED_FROM)
        # Most words must agree, or a shared stem or a few odd terms could outweigh the rest.
        words = list(dict.fromkeys(word for text in texts for word in text.split()))
        if language := _other(" ".join(words), model.languages):
            leads = [_lead(_scores(f" {word} "), language, model.languages) for word in words]
            if sum(lead > 0 for lead in leads) > len(words) / 2:
                return language
        return commonest

    return cache.remembered(f"language beyond {model.languages}", "\n".join(texts), identify)


def _other(text: str, known: Sequence[str]) -> str:
    scores = _scores(text)
    best = max(scores, key=scores.__getitem__)
    return best if _lead(scores, best, known) > _CLEAR_LEAD else ""


def _scores(text: str) -> dict[str, float]:
    import py3langid

    return {code: score for code, score in py3langid.rank(text) if code not in _NOT_CANDIDATES}


def _lead(scores: dict[str, float], language: str, known: Sequence[str]) -> float:
    return scores[language] - max(scores.get(code, -math.inf) for code in known)


def _warn_of_language(texts: Sequence[str], model: PinnedModel) -> None:
    if language := other_language(texts, model):
        is_covered = language in MULTILINGUAL.languages
        other = spelled("encoder", MULTILINGUAL.short_name) if is_covered else "one that knows it"
        warn(
            f"The texts seem to be in the language with the code '{language}', which the encoder "
            f"{model.name} was not trained on, so unrelated items may look alike. Choose {other}, "
            "or give English translations as the texts."
        )
