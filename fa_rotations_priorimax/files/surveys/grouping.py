"""Sorting a table's columns into batteries, by their answers and by the form of their headings."""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence
from itertools import groupby

from ...core.errors import listing
from .batteries import LEAST_ITEMS, Battery
from .eligibility import could_be_item
from .orders import usual_order
from .profiles import Profile, profile_of
from .questions import Question
from .vocabulary import is_prose

# What this share of a battery's headings have in common, the rest should have too.
_MOST = 0.7
# Amid a battery, an item may pass the others' range by this many steps.
_SLACK = 2


def find_batteries(questions: Sequence[Question]) -> list[Battery]:
    """Return the batteries among the columns that can be items."""
    profiles = [p for k, q in enumerate(questions) if could_be_item(q) and (p := profile_of(k, q))]
    numeric = [profile for profile in profiles if not profile.is_worded]
    scales = [
        *_by_words([profile for profile in profiles if profile.is_worded]),
        [profile for profile in numeric if not profile.ends],
        *_by_range([p for p in numeric if p.ends and not p.holds_fractions]),
        *_by_range([p for p in numeric if p.ends and p.holds_fractions]),
    ]
    sets = [members for scale in _joined(scales) for members in _by_grid(scale)]
    # Ratings whose names are one series, such as q1 to q20, are one battery on any ranges.
    found: dict[str, list[list[Profile]]] = {}
    for k, members in enumerate(members for members in sets if len(members) >= LEAST_ITEMS):
        series = {"" if p.question.column.label else p.question.series for p in members}
        name = series.pop() if len(series) == 1 and _describe(members)[1] > 2 else ""
        found.setdefault(name or str(k), []).append(members)
    return list(map(_battery, found.values()))


def _by_words(profiles: list[Profile]) -> list[list[Profile]]:
    groups: list[tuple[set[str], list[Profile]]] = []
    for profile in sorted(profiles, key=lambda profile: -len(profile.words)):
        alike = (g for g in groups if 2 * len(g[0] & profile.words) > len(profile.words))
        if (group := next(alike, None)) is None:
            groups.append(group := (set(), []))
        group[0].update(profile.words)
        group[1].append(profile)
    return [members for _, members in groups]


def _by_range(profiles: list[Profile]) -> list[list[Profile]]:
    """Take the commonest range first, with every column whose answers could come from it."""
    left = {profile: profile.ends for profile in profiles if profile.ends}
    groups = []
    while left:
        frequency = Counter(left.values())
        scale = max(frequency, key=lambda own: (frequency[own], own[1] - own[0]))
        members = []
        for _, run in groupby(left, key=left.__getitem__):
            steps = {profile: profile.steps_from(scale) for profile in run}
            # One step may be chance in a single item, but not in several side by side.
            limit = 0 if len(steps) >= LEAST_ITEMS and min(steps.values()) > 0 else 1
            members += [profile for profile, apart in steps.items() if apart <= limit]
        groups.append(members)
        left = {profile: own for profile, own in left.items() if profile not in members}
    return groups


def _joined(scales: list[list[Profile]]) -> list[list[Profile]]:
    """Join to a larger set the columns that differ from it only by chance or by skew."""
    joined: list[list[Profile]] = []
    for scale in sorted(filter(None, scales), key=len, reverse=True):
        scale = sorted(scale, key=lambda profile: profile.place)
        left: list[Profile] = []
        for _, run in groupby(enumerate(scale), key=lambda pair: pair[1].place - pair[0]):
            neighbours = [profile for _, profile in run]
            host = next((host for host in joined if _belong(neighbours, scale, host)), left)
            host += neighbours
        joined += [left] * bool(left)
    return [sorted(scale, key=lambda profile: profile.place) for scale in joined]


def _belong(run: list[Profile], scale: list[Profile], host: list[Profile]) -> bool:
    """Whether some adjacent columns of one scale are in another's grid or series, or amid it."""
    if all(p.is_worded and p.words <= set().union(*(own.words for own in host)) for p in run):
        return True
    numbers = [number for profile in host for number in profile.counts.index]
    is_own_set = len(run) >= LEAST_ITEMS and len(run) == len(scale)
    if run[0].question.grid or all(profile.question.grid for profile in host):
        is_within = all(not p.is_worded and set(p.counts.index) <= set(numbers) for p in run)
        in_grid = {p.question.grid for p in run} <= {p.question.grid for p in host}
        return in_grid and (is_within or not is_own_set)
    if is_own_set or run[0].is_worded or not numbers:
        return False
    low, high, places = min(numbers), max(numbers), [profile.place for profile in host]
    if len(scale) >= LEAST_ITEMS and all(len(p.counts) == 2 for p in scale) and high - low > 1:
        return False  # Questions of yes or no that alternate with the others.
    excess = max(max(low - p.counts.index[0], p.counts.index[-1] - high) for p in run)
    if run[0].place - 1 in places and run[-1].place + 1 in places:
        return bool(excess <= _SLACK)
    near = min(places) - 1 <= run[-1].place and run[0].place <= max(places) + 1
    series = {profile.question.family for profile in (*run, host[0])}
    is_rescaled = all(profile.holds_fractions and profile.ends for profile in run)
    return near and len(series) == 1 and "" not in series and (excess <= 0 or is_rescaled)


def _by_grid(profiles: list[Profile]) -> list[list[Profile]]:
    """Part one scale's grids. Texts that share an opening here and there are no grid."""
    runs = [grid for grid, _ in groupby(p.question.grid for p in profiles) if grid]
    is_scattered = len(runs) > max(3, 2 * len(set(runs)))
    grids: dict[str, list[Profile]] = {}
    for profile in profiles:
        grids.setdefault("" if is_scattered else profile.question.grid, []).append(profile)
    return [members if grid else _trimmed(members) for grid, members in grids.items()]


def _trimmed(profiles: list[Profile]) -> list[Profile]:
    """Leave out the columns at either end whose headings lack the form that most have."""
    is_series = sum(bool(p.question.series) for p in profiles) >= _MOST * len(profiles)
    for has_form in (
        _is_numbered if is_series else _has_wording,
        lambda profile: "?" not in profile.question.text or profile.is_worded,
    ):
        typical = [k for k, profile in enumerate(profiles) if has_form(profile)]
        if len(typical) >= _MOST * len(profiles):
            profiles = profiles[typical[0] : typical[-1] + 1]
    return profiles


def _is_numbered(profile: Profile) -> bool:
    return bool(profile.question.series) or profile.question.column.name[-1:].isdigit()


def _has_wording(profile: Profile) -> bool:
    text = profile.question.text
    return is_prose(text) or text.istitle() or bool(profile.question.column.label)


def _battery(parts: list[list[Profile]]) -> Battery:
    members = sorted((p for part in parts for p in part), key=lambda profile: profile.place)
    questions = {profile.place: profile.question for profile in members}
    names = {k: q.column.name if q.column.label else q.text for k, q in questions.items()}
    scales = dict(map(_describe, parts))
    is_grid = len({profile.question.grid for profile in parts[0]}) == 1
    title = parts[0][0].question.stem * is_grid
    return Battery(names, " or ".join(scales), title, max(scales.values()))


def _describe(members: list[Profile]) -> tuple[str, int]:
    """Return a battery's answers in a few words, and their number."""
    if sum(len(profile.words) > 1 for profile in members) > len(members) / 2 or all(
        profile.is_worded for profile in members
    ):
        words = sorted(set().union(*(profile.words for profile in members)))
        n_steps = len(words) + max(len(profile.counts) for profile in members)
        return listing((repr(word[:30]) for word in usual_order(words) or words), 3), n_steps
    ends = [profile.ends for profile in members if profile.ends]
    if len(ends) > len(members) / 2:
        low, high = Counter(ends).most_common(1)[0][0]
        return f"{min(ends)[0]:g} to {max(top for _, top in ends):g}", int(high - low) + 1
    numbers = [number for profile in members for number in profile.counts.index]
    return f"{min(numbers):g} to {max(numbers):g}", 0
