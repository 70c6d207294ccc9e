"""Placing each failure and warning on its item's line, for GitHub Actions."""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator
from functools import cached_property
from pathlib import Path

from ..core.errors import quiet
from ..core.labels import name_identity
from ..files.surveys.items_file import item_lines, read_items
from ..report.text_tables import printable
from .rules import Outcome
from .runner import ScaleResult
from .state.scale_spec import ScaleSpec
from .workflow_commands import annotation

# A file, an item in it, and what to say there.
_Remark = tuple[Path | None, str, list[str]]


def annotate(scale: ScaleSpec, result: ScaleResult) -> list[str]:
    """Return a workflow command for each item that failed, and each that a warning is about."""
    files, found = _Files(scale), []
    with quiet():  # The check has read these files, and has given their warnings.
        for outcome in result.outcomes:
            title = f"{scale.name}: {outcome.rule}"
            remarks = [("error", remark) for remark in _failures(outcome, files)]
            remarks += [("warning", r) for w in outcome.warnings for r in _warning(w, files)]
            for level, (path, item, sentences) in remarks:
                message = "\n".join(map(printable, sentences))
                found.append(annotation(level, path, files.line(path, item), title, message))
    return list(dict.fromkeys(found))


class _Files:
    """A scale's items file and its translations, which are read only if there is need."""

    def __init__(self, scale: ScaleSpec) -> None:
        self.scale, self.source = scale, scale.items or scale.prior

    @cached_property
    def _lines(self) -> dict[Path | None, dict[str, int | None]]:
        paths = filter(None, [self.scale.items, *self.scale.translations.values()])
        return {path: item_lines(path, self.scale.settings.encoding) for path in paths}

    @property
    def names(self) -> set[str]:
        return {name for lines in self._lines.values() for name in lines}

    def line(self, path: Path | None, item: str) -> int | None:
        lines, wanted = self._lines.get(path, {}), name_identity(item)
        return next((line for name, line in lines.items() if name_identity(name) == wanted), None)

    def quotes(self, path: Path, item: str, sentence: str) -> bool:
        texts = read_items(path, self.scale.settings.encoding)["text"].rename(name_identity)
        return f'"{texts.get(name_identity(item))}"' in sentence


def _failures(outcome: Outcome, files: _Files) -> Iterator[_Remark]:
    if not (outcome.passed or outcome.items):
        yield files.source, "", [*outcome.details, outcome.headline]
    for place, item in enumerate(outcome.items):
        if len(outcome.details) == len(outcome.items):
            details = [outcome.details[place]]
        else:  # Items share a sentence.
            details = [d for d in outcome.details if re.search(_any_of([item]), d)]
        path, name = files.source, item
        for language, translation in files.scale.translations.items():
            if item.endswith(f" ({language})") and item not in files.names:
                path, name = translation, item.removesuffix(f" ({language})")
        yield path, name, [*(details or outcome.details), outcome.headline]


def _warning(warning: str, files: _Files) -> Iterator[_Remark]:
    paths = [p for p in files.scale.translations.values() if warning.startswith(f"In {p.name}, ")]
    sentence = warning.removeprefix(f"In {paths[0].name}, ") if paths else warning
    for item in _subjects(sentence, files.names):
        # Translations in folders of their own may share a name.
        fitting = [path for path in paths if len(paths) == 1 or files.quotes(path, item, sentence)]
        yield fitting[0] if fitting else files.source, item, [warning]


def _subjects(sentence: str, names: set[str]) -> list[str]:
    """Return the item that a sentence begins with, those that it lists, or the first it names."""
    name = _any_of(names)
    if found := re.match(rf"(?:the draft )?({name}) (?!items?\b|rows?\b)", sentence):
        return [found[1]]
    unquoted = re.sub(r'".*?"', "", sentence)
    if found := re.search(rf": ((?:{name}, )*{name})(?:\.|$|,? and )", unquoted):
        return re.findall(name, found[1])
    # Within a sentence, a name that is a plain word or number may be just that.
    codes = [n for n in names if not (n.isalpha() or n.isdigit())]
    return re.findall(_any_of(codes), unquoted)[:1]


def _any_of(names: Iterable[str]) -> str:
    choices = "|".join(map(re.escape, sorted(names, key=len, reverse=True))) or "(?!)"
    return rf"(?<![\w.])(?:{choices})(?!\w|\.\w)"
