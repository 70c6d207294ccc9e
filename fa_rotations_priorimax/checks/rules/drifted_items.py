"""The rule that a reworded item must still mean what it did."""

from __future__ import annotations

from dataclasses import replace

import numpy as np
import pandas as pd

from ...core.labels import name_identity
from ...priors.texts import embed
from ..detectors.drift import drift, exchanged
from ..detectors.evidence import STRONG, WEAK
from ..detectors.roles import swapped_roles
from ..detectors.small_words import FAR, NEAR
from ..detectors.spelling import ENGLISH, LANGUAGES, changed_numbers, is_typo, without_typos
from ..detectors.substitution import changes_meaning, find_substitution
from ..state.baseline import UPDATE
from ..state.comparison import Comparison
from ..state.context import Context
from ..state.rewordings import Rewordings
from .declaration import Finding, counted, item_rule


@item_rule("max_drifted_items", reads_wording=True)
def max_drifted_items(context: Context) -> Finding:
    """Reworded items that now mean something else."""
    rewordings, change, remark = context.rewordings, context.comparison, ""
    try:
        drifted, clear = _drifts(change, list(rewordings.edits)) if rewordings.edits else ({}, ())
    except ValueError as error:
        if not context.scale.prior:
            raise
        drifted, clear, remark = {}, (), f" (rewordings could not be judged: {error})"
    # An item that the rule on opposites names is not named here as well for the same words.
    negated = rewordings.opposites[0]
    edits = {name: edit for name, edit in rewordings.undeclared.items() if name not in negated}
    replaced, misspelled = _substitutions(edits, rewordings)
    suspected = replaced | drifted
    read = {name: why for name, why in _by_model(rewordings).items() if name not in negated}
    # A model overlooks swapped roles and look-alike words, so it cannot excuse those.
    signs = misspelled | {n: why for n, why in suspected.items() if not rewordings.is_excused(n)}
    reasons = read | {n: why for n, why in signs.items() if n in clear or not rewordings.is_weak(n)}
    reasons = _figures(edits) | reasons | _swaps(edits, rewordings.language) | _borrowed(rewordings)
    failed = {*reasons, *rewordings.negated}
    further = {name: why for name, why in _further(rewordings).items() if name not in failed}
    if rewordings.is_strict:
        reasons |= further
    faults = {
        name: f"{rewordings.quoted(name)}, which {reasons[name]}. Restore its meaning, or collect "
        f"new answers and run {UPDATE}. If the meaning is the same, only run that."
        for name in rewordings.edits
        if name in reasons
    }
    finding = counted(faults, "item means something else", "items mean something else", remark)
    warnings = [
        f"{rewordings.quoted(name)}, which {why}. The baseline is too old for that to fail. "
        f"Restore the text unless its meaning is the same, and then run {UPDATE}."
        for name, why in further.items()
        if name not in faults
    ]
    warnings += _doubts(rewordings, {*suspected, *misspelled, *negated}, {*failed, *further})
    return replace(finding, warnings=warnings)


def _substitutions(
    edits: dict[str, tuple[str, str]], rewordings: Rewordings
) -> tuple[dict[str, str], dict[str, str]]:
    """Name the words that were replaced by unlike ones: most, and then the look-alikes."""
    found = {
        name: words
        for name, (old, new) in edits.items()
        if (words := find_substitution(old, new))
        if find_substitution(
            old, without_typos(old, new, rewordings.language, not rewordings.is_strict)
        )
        if rewordings.language == ENGLISH
        or (words.looks_alike and rewordings.language in LANGUAGES)
    }
    replaced: dict[str, str] = {}
    misspelled: dict[str, str] = {}
    for (name, words), differs in zip(
        found.items(), changes_meaning(list(found.values())), strict=True
    ):
        if differs:
            reason = f'seems to ask something else, as "{words.lost}" became "{words.gained}"'
            (misspelled if words.looks_alike else replaced)[name] = reason
    return replaced, misspelled


def _further(rewordings: Rewordings) -> dict[str, str]:
    """Give the grounds that fail an edit only under a baseline of version 3."""
    reasons = {
        name: 'has the real word "{1}" where it had "{0}"'.format(*exchanged(*edit))
        for name, edit in rewordings.texts.items()
        if name not in rewordings.edits and not is_typo(*edit, rewordings.language)
    }
    for name, edit in rewordings.undeclared.items():
        reading = rewordings.readings.get(name)
        if small := rewordings.small_changes.get(name):
            # A model finds that "sometimes" follows from "always", so that is no excuse.
            if small.distance == FAR and not (reading and reading.is_same):
                reasons[name] = f'has "{small.gained}" where it had "{small.lost}"'
        elif rewordings.odds.get(name, STRONG) > STRONG and not rewordings.is_excused(name):
            words = find_substitution(*edit)
            how = f', as "{words.lost}" became "{words.gained}"' if words else ""
            reasons[name] = f"seems to ask something else{how}"
    return reasons


def _figures(edits: dict[str, tuple[str, str]]) -> dict[str, str]:
    return {
        name: 'has "{1}" where it had "{0}"'.format(*numbers)
        for name, edit in edits.items()
        if (numbers := changed_numbers(*edit))
    }


def _swaps(edits: dict[str, tuple[str, str]], language: str) -> dict[str, str]:
    return {
        name: 'swaps the roles of "{}" and "{}"'.format(*parties)
        for name, edit in edits.items()
        if language == ENGLISH and (parties := swapped_roles(*edit))
    }


def _borrowed(rewordings: Rewordings) -> dict[str, str]:
    owners = {name_identity(item.text): name for name, item in rewordings.change.then.items.items()}
    return {
        name: f"is the wording that {owner} had"
        for name, (_, new) in rewordings.edits.items()
        if (owner := owners.get(name_identity(new)))
    }


def _by_model(rewordings: Rewordings) -> dict[str, str]:
    return {
        name: f"contradicts the old text, with a probability of {reading.contradiction:.2f}"
        if reading.contradicts
        else "neither follows from the old text nor implies it"
        for name, reading in rewordings.readings.items()
        if reading.contradicts or reading.is_unrelated
    }


def _doubts(rewordings: Rewordings, suspected: set[str], failed: set[str]) -> list[str]:
    """Say which of the edits that passed deserve a look, and what could not be read."""
    if rewordings.edits and rewordings.language != ENGLISH:
        unused = " The entailment model was not used." if rewordings.entailment_model else ""
        return [
            f"The texts are not in English (their language's code seems to be "
            f"'{rewordings.language}'), so negations, swapped roles and most single words were not "
            f"checked.{unused} Read the rewordings yourself."
        ]

    def is_doubtful(name: str) -> bool:
        if reading := rewordings.readings.get(name):
            return reading.is_doubtful or (name in suspected and not reading.is_same)
        if small := rewordings.small_changes.get(name):
            return small.distance == NEAR
        return name in suspected or rewordings.odds.get(name, WEAK) > WEAK

    return [
        f"{rewordings.quoted(name)}, which may not say quite the same. Read the two side by side."
        for name in rewordings.edits
        if name not in failed
        and (name in rewordings.undeclared or name in suspected)
        and is_doubtful(name)
    ]


def _drifts(change: Comparison, edited: list[str]) -> tuple[dict[str, str], set[str]]:
    """Say where each of the edited items has drifted to, if it has, and list the clear cases."""
    old = pd.Series({name: item.text for name, item in change.then.items.items() if item.text})
    texts = {name: str(change.now.items[name].text) for name in edited}
    parts = [part for name, text in texts.items() for part in (text, *exchanged(old[name], text))]
    new = pd.Series(parts, np.repeat(edited, 3))
    before, after = np.split(embed(pd.concat([old, new]), change.encoder), [len(old)])
    scales, reasons, clear = change.then.groups(list(old.index)), {}, set()
    for name, edit in zip(edited, np.split(after, len(edited)), strict=True):
        found = drift(edit, before, old.index.get_loc(name), scales)
        if found and found.is_clear:
            clear.add(name)
        if found and found.towards is None:
            reasons[name] = "has little to do with its old wording"
        elif found:
            nearest = old.index[found.towards]
            scale = change.then.items[nearest].scale
            where = f"the scale {scale}" if scale else "another factor"
            reasons[name] = f'has drifted towards {where}, as in {nearest} ("{old[nearest]}")'
    return reasons, clear
