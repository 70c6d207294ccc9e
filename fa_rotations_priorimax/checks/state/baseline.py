"""Baselines: a scale's results as last accepted, in a JSON file with a line for each item."""

from __future__ import annotations

import json
from dataclasses import asdict, dataclass, field, replace
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from ...core.arrays import Array
from ...core.errors import InputError
from ...core.labels import name_identity, normal_text
from ...core.spelling import respelled
from ...files.surveys.stems import split_stems
from ...pipeline.settings import EXTRACTION, OPTIONS, ROTATION
from ...tables.text import read_text
from .distributions import Distribution

FORMAT = "priorimax baseline"
FORMAT_VERSION = 3
# The first version that records the answers' distributions and the translations. Under an older
# one, a ground for failing that release 0.3.0 lacked gives only a warning.
KNOWS_ANSWERS = 3
ASSUMED_SIZE = 200
DECIMALS = 4
UPDATE = "`priorimax check --update-baseline` on this scale file"

_TRANSLATION = "translation "
# Every baseline has these settings. It has the others that bear on ω where a scale sets them.
_SETTINGS = ("encoder", "rotation", "oblique", "correlation", "factors")
OTHER_SETTINGS = [
    name
    for name, option in OPTIONS.items()
    if (option.group in (EXTRACTION, ROTATION) or name == "h")
    and option.key not in (*_SETTINGS, "starts", "seed")
]


@dataclass(frozen=True)
class Item:
    """One item's wording and results. ``agreement`` is the one of `diagnose`."""

    text: str | None
    scale: str | None
    agreement: float | None
    loadings: list[float]
    reverse: bool = False


@dataclass(frozen=True, eq=False)
class Baseline:
    """A scale's results, rounded so that the file changes only when they do.

    Attributes
    ----------
    settings : dict
        The encoder and the model. An ω under other settings cannot be compared.
    omega : float
    prior_digest : str or None
        Identifies the values of a prior file; None if the prior is made from the texts.
    items : dict
    correlations : DataFrame
        With the items in the order of their columns in the data. Empty in version 1.
    sample_size : int or None
    version : int
    answers : dict
        Each item's `Distribution`. Empty without responses.
    translations : dict
        By language and item: the source's text and the translation, as they were accepted.
    """

    settings: dict[str, Any]
    omega: float
    prior_digest: str | None
    items: dict[str, Item]
    correlations: pd.DataFrame = field(default_factory=pd.DataFrame)
    sample_size: int | None = None
    version: int = FORMAT_VERSION
    answers: dict[str, Distribution] = field(default_factory=dict)
    translations: dict[str, dict[str, list[str]]] = field(default_factory=dict)

    def loadings(self) -> pd.DataFrame:
        """Return the loadings by item."""
        return pd.DataFrame([item.loadings for item in self.items.values()], list(self.items))

    def groups(self, names: list[str]) -> Array:
        """Return each item's scale or, if it has none, a space and its main factor's number."""
        items = [self.items[name] for name in names]
        return np.array([item.scale or f" {np.abs(item.loadings).argmax()}" for item in items])

    def as_typed(self) -> dict[str, str]:
        """Map each text, as the readers give it today, to its spelling in a version 1 baseline.

        Those hold the texts as they were typed, with their typography and any shared stem.
        """
        texts = [item.text for item in self.items.values() if item.text and self.version == 1]
        rests = [rest for _, rest in split_stems(texts)]
        return dict(zip(map(normal_text, rests + texts), texts + texts, strict=True))

    def renamed(self, names: dict[str, str]) -> Baseline:
        """Return the baseline with other names for some items."""
        items = {names.get(name, name): item for name, item in self.items.items()}
        correlations = self.correlations.rename(index=names, columns=names)
        answers = {names.get(name, name): own for name, own in self.answers.items()}
        translations = {
            language: {names.get(name, name): texts for name, texts in own.items()}
            for language, own in self.translations.items()
        }
        return replace(
            self, items=items, correlations=correlations, answers=answers, translations=translations
        )

    def to_json(self) -> str:
        """Return the file's text."""

        def line(key: str, value: Any) -> str:
            return f"{json.dumps(key, ensure_ascii=False)}: {json.dumps(value, ensure_ascii=False)}"

        def block(key: str, rows: dict[str, Any]) -> str:
            return (
                f"{json.dumps(key, ensure_ascii=False)}: {{\n    "
                + ",\n    ".join(map(line, rows, rows.values()))
                + "\n  }"
            )

        head = {"format": FORMAT, "version": FORMAT_VERSION, **self.settings, "omega": self.omega}
        head |= {"prior_digest": self.prior_digest, "sample_size": self.sample_size}
        rows = zip(self.correlations.index, self.correlations.to_numpy(), strict=True)
        parts = [
            *map(line, head, head.values()),
            block("items", {name: asdict(item) for name, item in self.items.items()}),
            block("correlations", {name: row[:i].tolist() for i, (name, row) in enumerate(rows)}),
        ]
        if self.answers:
            parts.append(block("answers", {n: asdict(own) for n, own in self.answers.items()}))
        parts += [
            block(f"{_TRANSLATION}{code}", own) for code, own in self.translations.items() if own
        ]
        return "{\n  " + ",\n  ".join(parts) + "\n}\n"


def reworded(today: Baseline, baseline: Baseline) -> list[str]:
    """Return the items whose text differs from the baseline's in more than typography."""
    return [
        name
        for name, item in today.items.items()
        if normal_text(item.text or "") != normal_text(baseline.items.get(name, item).text or "")
    ]


def version_of(path: Path) -> int:
    """Return a baseline's version, or 0 if there is none. `read_baseline` reports any damage."""
    try:
        version = json.loads(read_text(path))["version"]
        return int(version) if version in (1, 2) else FORMAT_VERSION
    except (ValueError, OSError, TypeError, KeyError):
        return FORMAT_VERSION if path.exists() else 0


def read_baseline(path: Path) -> Baseline:
    """Read a baseline, refusing any other file."""
    if not path.is_file():
        raise InputError(f"There is no baseline {path}. Run {UPDATE}.")
    try:
        with respelled("", "encoding"):
            stored = dict(json.loads(read_text(path)))
        if stored["format"] != FORMAT:
            raise KeyError("format")
        baseline = _parsed(stored) if stored["version"] in (1, 2, 3) else None
    except (ValueError, TypeError, KeyError, AttributeError) as error:
        raise InputError(
            f"{path} is not a baseline, or is damaged ({error!r}). Restore it, or delete it and "
            f"run {UPDATE}."
        ) from error
    if baseline is None:
        raise InputError(
            f"{path} has format version {stored['version']!r}, and this release reads versions "
            f"up to {FORMAT_VERSION}. Upgrade fa-rotations-priorimax."
        )
    return baseline


def as_spelled_today(baseline: Baseline, today: Baseline) -> Baseline:
    """Return a baseline with today's spelling of the items' names and of the same texts."""
    spelling = {name_identity(name): name for name in today.items}
    lost = [name for name in baseline.items if name not in today.items]
    baseline = baseline.renamed({name: spelling.get(name_identity(name), name) for name in lost})
    typed = baseline.as_typed()
    texts = {
        typed.get(normal_text(item.text)): item.text for item in today.items.values() if item.text
    }
    items = {
        name: replace(item, text=item.text and texts.get(item.text, item.text))
        for name, item in baseline.items.items()
    }
    return replace(baseline, items=items)


def _parsed(stored: dict[str, Any]) -> Baseline:
    others = [OPTIONS[name].key for name in OTHER_SETTINGS if OPTIONS[name].key in stored]
    settings = {key: stored[key] for key in (*_SETTINGS, *others)}
    items = {name: Item(**item) for name, item in stored["items"].items()}
    loadings = np.array([item.loadings for item in items.values()], dtype=float)
    whole = loadings.shape == (len(items), settings["factors"]) and np.isfinite(loadings).all()
    if not whole or not 0 <= stored["omega"] <= 1:
        raise InputError("omega or the loadings")
    if not all(isinstance(item.text, str | None) for item in items.values()):
        raise InputError("the texts")
    baseline = Baseline(settings, stored["omega"], stored["prior_digest"], items, version=1)
    if stored["version"] == 1:
        return baseline

    rows, size = stored["correlations"], stored["sample_size"]
    lower = np.zeros((len(rows), len(rows)))
    for i, row in enumerate(rows.values()):
        lower[i, :i] = np.reshape(row, i)
    if rows.keys() != items.keys() or not (np.abs(lower) <= 1).all() or (size or 1) < 1:
        raise InputError("the correlations or the sample size")
    matrix = pd.DataFrame(lower + lower.T + np.eye(len(rows)), list(rows), list(rows))
    answers = {name: Distribution.parsed(own) for name, own in stored.get("answers", {}).items()}
    translations = {
        key.removeprefix(_TRANSLATION): {
            n: [old.strip(), new.strip()] for n, (old, new) in own.items()
        }
        for key, own in stored.items()
        if key.startswith(_TRANSLATION)
    }
    if answers and answers.keys() != items.keys():
        raise InputError("the answers")
    return replace(
        baseline,
        correlations=matrix,
        sample_size=size,
        version=stored["version"],
        answers=answers,
        translations=translations,
    )
