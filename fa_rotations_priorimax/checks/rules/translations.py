"""The rule that a translated items file must have the source's items, key and meaning."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path

import pandas as pd

from ...core.errors import InputError, listing
from ...core.labels import name_identity, scale_identity
from ...files.surveys.items_file import read_items
from ...files.surveys.stems import split_stems
from ...priors.encoders.catalogue import MULTILINGUAL
from ...priors.encoders.hub import UnavailableModelError
from ...priors.recommended import other_language
from ..detectors.counterparts import NEARER, NEGATED, SWAPPED, UNLIKE, mismatches
from ..state.context import Context
from .declaration import AT_MOST, Default, Finding, counted, rule

# An item, what is wrong with it, and whether that fails the rule or is only a warning.
_Point = tuple[str, str, bool]

_MESSAGES = {
    SWAPPED: 'translates {other} ("{like}") and not {name} ("{source}"): the rows look swapped or '
    "shifted. Put each text beside its own item. If it is there already, raise the limit "
    "max_mistranslated_items.",
    NEARER: 'is more like {other} ("{like}") than like its own source, "{source}". Have someone '
    "who reads the language compare them.",
    NEGATED: 'may have gained or lost a negation, against "{source}". Have someone who reads the '
    "language compare them.",
    UNLIKE: 'is little like its source, "{source}". Have someone who reads the language compare '
    "them.",
}


@rule(
    "max_mistranslated_items",
    AT_MOST,
    default=0,
    when=Default.ALWAYS,
    needs=("translations",),
    kind=int,
)
def max_mistranslated_items(context: Context) -> Finding:
    """Items that a translation lacks, keys otherwise, or has in another item's row."""
    scale = context.scale
    if scale.items is None or not scale.translations:
        raise InputError("max_mistranslated_items needs the keys items and translations.")
    source = _read(scale.items, scale.settings.encoding)
    drafts = {name_identity(name) for name in context.measurement.drafts.index}
    faults: dict[str, str] = {}
    warnings: list[str] = []
    for language, path in scale.translations.items():
        for name, problem, fails in _points(source, _read(path, scale.settings.encoding), drafts):
            sentence, key = f"In {path.name}, {problem}", f"{name} ({language})"
            if fails:
                faults[key] = f"{faults.get(key, '')} {sentence}".strip()
            else:
                warnings.append(sentence)
    finding = counted(faults, "translated item is faulty", "translated items are faulty")
    return replace(finding, warnings=warnings)


def _read(path: Path, encoding: str | None) -> pd.DataFrame:
    table = read_items(path, encoding)
    if "text" not in table:
        raise InputError(f"{path} has no column 'text', so there is no translation to check.")
    return table


def _points(source: pd.DataFrame, other: pd.DataFrame, drafts: set[str]) -> Iterator[_Point]:
    names = {name_identity(name): name for name in source.index}
    other = other.rename(lambda name: names.get(name_identity(name), name))
    for name in other.index.difference(source.index, sort=False):
        yield name, f"{name} is no item of the source. Remove it, or correct its name.", True
    has_text = other["text"].reindex(source.index).fillna("") != ""
    for name in source.index[~has_text & (source["text"] != "")]:
        is_draft = name_identity(name) in drafts
        yield (
            name,
            f"{'the draft ' * is_draft}{name} is missing. Add its translation.",
            not is_draft,
        )
    shared = source.index[has_text & (source["text"] != "")]
    if len(shared):
        yield from _of_key(source.loc[shared], other.loc[shared])
        yield from _of_texts(source["text"][shared], other["text"][shared])


def _of_key(source: pd.DataFrame, other: pd.DataFrame) -> Iterator[_Point]:
    """A translation may leave the key and the marks out, and may translate the scales' names."""
    if "reverse" in other:
        marks = source.get("reverse", pd.Series(False, source.index)).map(bool)
        for name in source.index[marks != other["reverse"].map(bool)]:
            state = "is not" if marks[name] else "is"
            yield (
                name,
                f"{name} {state} marked as reverse-keyed, unlike its source. Make the marks agree.",
                True,
            )
    if "scale" in other and "scale" in source:
        own, theirs = (table["scale"].fillna("").map(scale_identity) for table in (source, other))
        meaning = {scale: scale for scale in {*own, ""} & {*theirs, ""}}
        for (scale, translated), _ in Counter(zip(own, theirs, strict=True)).most_common():
            if translated not in meaning and scale not in meaning.values():
                meaning[translated] = scale
        for name in source.index[theirs.map(meaning) != own]:
            here, there = (table["scale"].fillna("none")[name] for table in (other, source))
            yield (
                name,
                f"{name} has the scale {here}, but its source has {there}. Make the keys agree.",
                True,
            )


def _of_texts(sources: pd.Series, texts: pd.Series) -> Iterator[_Point]:
    same = texts.map(name_identity) == sources.map(name_identity)
    if same.any():
        yield "", f"these items have their source's own text: {listing(texts.index[same])}.", False
    unknown = "the texts were not compared with their sources, because the encoder"
    if code := other_language(list(texts), MULTILINGUAL) or other_language(
        list(sources), MULTILINGUAL
    ):
        yield "", f"{unknown} does not know the language with the code '{code}'.", False
        return
    try:
        found = mismatches(_without_stems(sources), _without_stems(texts))
    except UnavailableModelError as error:
        raise InputError(
            f"Translations are compared by {MULTILINGUAL.repository}, which is not on this machine "
            f"and could not be downloaded ({error.reason}). Run the check once with a network, or "
            "remove translations.",
            "translations",
        ) from error
    except InputError:
        yield "", f"{unknown} cannot read their script.", False
        return
    for place, mismatch in found.items():
        name, other = texts.index[place], sources.index[mismatch.source]
        words = {"name": name, "other": other, "source": sources[name], "like": sources[other]}
        problem = f'{name} reads "{texts[name]}", which {_MESSAGES[mismatch.kind].format(**words)}'
        yield name, problem, mismatch.kind == SWAPPED


def _without_stems(texts: pd.Series) -> pd.Series:
    """Take off any instruction that the texts share, which would make them all look alike."""
    return pd.Series([rest for _, rest in split_stems(list(texts))], texts.index)
