"""The rule that a translated items file must have the source's items, key and meaning."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from pathlib import Path

import pandas as pd

from ...core.errors import InputError, listing
from ...core.labels import name_identity, normal_text, scale_identity
from ...files.surveys.items_file import read_items
from ...files.surveys.stems import split_stems
from ...priors.encoders.catalogue import MULTILINGUAL
from ...priors.encoders.hub import UnavailableModelError
from ...priors.recommended import other_language
from ..detectors.counterparts import NEARER, NEGATED, SWAPPED, UNLIKE, mismatches
from ..state.baseline import UPDATE
from ..state.context import Context
from ..state.scale_spec import ScaleSpec
from .declaration import AT_MOST, Default, Finding, counted, rule

# An item, what is wrong with it, and whether that fails the rule or is only a warning.
_Point = tuple[str, str, bool]
# By item: the source's text, and its translation.
_Pairs = dict[str, list[str]]

ACCEPTING = f" To accept translations that are sound, run {UPDATE}."
_COMPARE = "Have someone who reads the language compare them."
_MESSAGES = {
    SWAPPED: 'translates {other} ("{like}") and not {name} ("{source}"): the rows look swapped or '
    "shifted. Put each text beside its own item. If it is there already, raise the limit "
    "max_mistranslated_items.",
    NEARER: 'is more like {other} ("{like}") than like its own source, "{source}". ' + _COMPARE,
    NEGATED: 'may have gained or lost a negation, against "{source}". ' + _COMPARE,
    UNLIKE: 'is little like its source, "{source}". ' + _COMPARE,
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
    change = context.comparison
    slight = set(change.reworded) - context.rewordings.edits.keys()  # A typo ends no acceptance.
    faults: dict[str, str] = {}
    warnings: list[str] = []
    for language, path in scale.translations.items():
        other = _under_names_of(source, _read(path, scale.settings.encoding))
        pairs = _pairs(source, other)
        accepted = {
            name: [pairs[name][0] if name in slight and name in pairs else old, text]
            for name, (old, text) in change.then.translations.get(language, {}).items()
        }
        points = [
            *_points(source, other, drafts, accepted),
            *_left_behind(pairs, accepted, change.reverse_changed),
        ]
        for name, problem, fails in points:
            sentence, key = f"In {path.name}, {problem}", f"{name} ({language})"
            if fails:
                faults[key] = f"{faults.get(key, '')} {sentence}".strip()
            else:
                warnings.append(sentence)
    if any(_COMPARE in sentence for sentence in warnings):
        warnings[-1] += ACCEPTING
    finding = counted(faults, "translated item is faulty", "translated items are faulty")
    return replace(finding, warnings=warnings)


def texts_to_accept(scale: ScaleSpec) -> dict[str, _Pairs]:
    """Return each translation beside its source, for a baseline. The rule reports a bad file."""
    found = {}
    for language, path in scale.translations.items():
        with suppress(InputError):
            source, other = (
                _read(own, scale.settings.encoding) for own in (scale.items or path, path)
            )
            found[language] = _pairs(source, _under_names_of(source, other))
    return found


def _under_names_of(source: pd.DataFrame, other: pd.DataFrame) -> pd.DataFrame:
    names = {name_identity(name): name for name in source.index}
    return other.rename(lambda name: names.get(name_identity(name), name))


def _pairs(source: pd.DataFrame, other: pd.DataFrame) -> _Pairs:
    texts = zip(
        source.index, source["text"], other["text"].reindex(source.index).fillna(""), strict=True
    )
    return {name: [normal_text(old), normal_text(new)] for name, old, new in texts if old and new}


def _left_behind(pairs: _Pairs, accepted: _Pairs, turned: list[str]) -> Iterator[_Point]:
    """Find the translations that stayed as they were while their sources changed."""
    for name, (source, text) in pairs.items():
        old_source, old_text = accepted.get(name, (source, text))
        if text == old_text and source != old_source:
            yield (
                name,
                f'{name} still reads "{text}", though its source has changed from "{old_source}" '
                f'to "{source}". {_COMPARE}',
                name in turned,  # Then the translation is scored the wrong way.
            )


def _read(path: Path, encoding: str | None) -> pd.DataFrame:
    table = read_items(path, encoding)
    if "text" not in table:
        raise InputError(f"{path} has no column 'text', so there is no translation to check.")
    return table


def _points(
    source: pd.DataFrame, other: pd.DataFrame, drafts: set[str], accepted: _Pairs
) -> Iterator[_Point]:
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
        known = list(accepted.values())
        new = [name for name, pair in _pairs(source, other).items() if pair not in known]
        for name, problem, fails in _of_texts(source["text"][shared], other["text"][shared], new):
            if fails or name in new or (new and not name):
                yield name, problem, fails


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


def _of_texts(sources: pd.Series, texts: pd.Series, new: list[str]) -> Iterator[_Point]:
    same = (texts.map(name_identity) == sources.map(name_identity)) & texts.index.isin(new)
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
