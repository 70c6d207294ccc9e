"""Recording baselines, and saying what that accepts."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

from ..core.encoder_names import by_encoder
from ..core.errors import InputError
from ..tables.writing import write_files
from .config import Scale, speaking_of
from .rules import BY_ITEM, RULES, apply_rule, context_of
from .rules.translations import ACCEPTING, max_mistranslated_items, texts_to_accept
from .state.baseline import Baseline, as_spelled_today, read_baseline, reworded
from .state.comparison import compare, item_changes
from .state.context import Context
from .state.measure import Measurement, measure
from .state.snapshot import snapshot


def accept(scales: Sequence[Scale]) -> dict[Path, list[str]]:
    """Write the baseline of every scale or of none, and return what each file accepts."""
    files: dict[Path, str] = {}
    accepted = {}
    for scale in scales:
        with speaking_of(scale):
            if scale.baseline.resolve() in map(Path.resolve, files):
                raise InputError(f"{scale.baseline} is another scale's baseline too. Name another.")
            # Anything but a baseline is not ours to replace.
            old = read_baseline(scale.baseline) if scale.baseline.exists() else None
            measurement = measure(scale, old and replace(old, version=2))
            new = snapshot(scale, measurement, to_store=True)
            new = replace(new, translations=texts_to_accept(scale))
            files[scale.baseline] = new.to_json()
            accepted[scale.baseline] = _summary(scale, measurement, old, new)
    write_files(files)
    return accepted


def _summary(
    scale: Scale, measurement: Measurement, old: Baseline | None, new: Baseline
) -> list[str]:
    lines = [f"It records {len(new.items)} items and omega {_omega(new)}. {measurement.data}"]
    lines += measurement.cautions
    if len(measurement.drafts.index):
        lines.append(f"Left out, having no data yet: {', '.join(measurement.drafts.index)}")
    context = context_of(scale)
    context.measurement = measurement
    then = as_spelled_today(old, new) if old else replace(new, translations={})
    context.comparison = compare(then, new, scale, measurement)
    changes = [*(_changes(context, then, new) if old else ()), *_on_translations(context, new)]
    if old is None:
        return lines + changes
    return lines + (changes or ["Nothing has changed since the last baseline."])


def _omega(baseline: Baseline) -> str:
    return f"{baseline.omega:.4f}{by_encoder(baseline.settings['encoder'])}"


def _on_translations(context: Context, new: Baseline) -> list[str]:
    """List the warnings that the new baseline ends, so that none is accepted unseen."""
    if new.translations == context.comparison.then.translations:
        return []
    lines = [f"It records the translations: {', '.join(new.translations) or 'none'}"]
    if not new.translations:
        return lines
    after = replace(context)
    after.measurement, after.comparison = context.measurement, compare(new, new, context.scale)
    try:
        before, later = (max_mistranslated_items.measure(own) for own in (context, after))
    except InputError as error:
        return [*lines, f"They are accepted unread. {error}"]
    kept = " ".join([*later.details, *later.warnings])
    ended = (s.removesuffix(ACCEPTING) for s in [*before.details, *before.warnings])
    return lines + [f"Accepted: {sentence}" for sentence in ended if sentence not in kept]


def _changes(context: Context, old: Baseline, new: Baseline) -> list[str]:
    change, scale = context.comparison, context.scale
    then, now = change.then.items, new.items
    texts = {name: (then[name].text, now[name].text) for name in reworded(new, change.then)}
    lines = item_changes(
        texts, [n for n in now if n not in then], [n for n in then if n not in now]
    )
    lines += change.other_changes()
    lines += [
        f"The setting {key} was {old.settings.get(key, 'not set')}, and is now "
        f"{new.settings.get(key, 'not set')}"
        for key in new.settings | old.settings
        if old.settings.get(key) != new.settings.get(key)
    ]
    if old.prior_digest != new.prior_digest:
        lines.append("The prior file has changed")
    if old.omega != new.omega:
        lines.append(f"Omega was {_omega(old)}")

    for name in BY_ITEM if old.version > 1 else ():
        outcome = apply_rule(name, context, RULES[name].default or 0)
        if not outcome.passed:
            which = ", ".join(outcome.items) or outcome.details[0].partition(". ")[0]
            lines.append(f"Accepted although {outcome.finding}: {which}")
    if old.version == 2:
        lines.append("It replaces a version 2 baseline, so the newer rules can now fail")
    if old.version == 1:
        own = any(RULES[name].replaces_defaults for name in scale.limits) and not scale.item_rules
        effect = (
            "Add item_rules = true to the scale's table for the rules by item"
            if own
            else "The rules by item now take the place of the defaults on omega"
        )
        lines.append(f"It replaces a version 1 baseline. {effect}")
    return lines
