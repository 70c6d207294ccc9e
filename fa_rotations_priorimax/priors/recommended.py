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
from .encoders.legibility import in_other_scripts
from .texts import from_texts
from .validation import by_item

# Another language must be this much likelier, on the log scale, to count. Short texts are vague.
_CLEAR_LEAD = 10
# Texts are of mixed languages if this share of them are clearly in another.
_MIXED_FROM = 0.2


def from_recommended_encoder(texts: Texts, encoder: Any, centre: bool) -> pd.DataFrame:
    """Return `from_texts` with the named encoder or, if there is none, with the best at hand."""
    wordings = [text for text in by_item(texts, "texts") if isinstance(text, str)]
    if encoder is not None:
        prior = from_texts(texts, encoder, centre=centre)
        if isinstance(encoder, str) and (named := find_model(encoder)):
            _warn_of_language(wordings, named)
        return prior
    is_english = not (in_other_scripts(wordings, MPNET.scripts) or other_language(wordings, MPNET))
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
        singly = Counter(filter(None, (_other(text, model.languages) for text in texts)))
        is_mixed = singly and singly.total() >= _MIXED_FROM * len(texts)
        commonest = singly.most_common(1)[0][0] if is_mixed else ""
        return _other("\n".join(texts), model.languages) or commonest

    return cache.remembered(f"language beyond {model.languages}", "\n".join(texts), identify)


def _other(text: str, known: Sequence[str]) -> str:
    import py3langid

    scores = dict(py3langid.rank(text))
    best = max(scores, key=scores.__getitem__)
    lead = scores[best] - max(scores.get(language, -math.inf) for language in known)
    return best if lead > _CLEAR_LEAD else ""


def _warn_of_language(texts: Sequence[str], model: PinnedModel) -> None:
    if language := other_language(texts, model):
        is_covered = language in MULTILINGUAL.languages
        other = spelled("encoder", MULTILINGUAL.short_name) if is_covered else "one that knows it"
        warn(
            f"The texts seem to be in the language with the code '{language}', which the encoder "
            f"{model.name} was not trained on, so unrelated items may look alike. Choose {other}, "
            "or give English translations as the texts."
        )
