"""What a column's answers are like: words, the steps of a scale, or measurements."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd

from .ends import MOST_STEPS, USUAL_CODES, tally
from .missing import is_non_answer
from .numbered import read_numbers, split_number
from .orders import identity
from .questions import Question

# A scale ends where this many people gave its last answer and nobody gave the next.
_SHARP_END = 10
# Values with less than this share of a column's answers may be slips or missing codes.
_RARE = 0.05
# A column with fewer words than this for each of its numbers is a column of numbers, with slips.
_SLIPS = 0.25
# A scale of numbers may have words for its ends and its middle.
_MOST_ANCHORS = 3


@dataclass(frozen=True, eq=False)
class Profile:
    """A column's place, its words, and how often it holds each number unless it is worded."""

    place: int
    question: Question
    words: frozenset[str]
    counts: pd.Series

    @property
    def is_worded(self) -> bool:
        return self.counts.empty

    @cached_property
    def holds_fractions(self) -> bool:
        values, sizes = self.counts.index.to_numpy(), self.counts.to_numpy()
        return bool(sizes[values % 1 > 0].sum() > sizes.sum() / 4)

    @cached_property
    def ends(self) -> tuple[float, float] | None:
        """The ends of a scale of numbers, without stray values. None for any other column."""
        values, sizes = self.counts.index.to_numpy(), self.counts.to_numpy()
        is_code, is_common = np.isin(values, USUAL_CODES), sizes >= _RARE * sizes.sum()
        if not len(common := np.flatnonzero(is_common & ~is_code)):
            return None
        step, ends = min(np.diff(values[common]), default=1), []
        for outward in (-1, 1):
            end = common[len(common) // 2]
            while 0 <= (beyond := end + outward) < len(values) and (
                abs(values[beyond] - values[end]) <= step
                or (sizes[end] < _SHARP_END and common[0] <= beyond <= common[-1])
            ):
                end = beyond
            ends.append(end)
        inside = (values >= values[ends[0]]) & (values <= values[ends[1]])
        explained = sizes[inside | is_code | is_common].sum() / sizes.sum()
        is_scale = inside.sum() <= MOST_STEPS and explained > 1 - 3 * _RARE
        return (values[ends[0]], values[ends[1]]) if is_scale else None

    def steps_from(self, scale: tuple[float, float]) -> float:
        """Return by how many steps a column of ratings clearly passes a scale, or stops short."""
        values, sizes = self.counts.index.to_numpy(), self.counts.to_numpy()
        low, high = self.ends or scale
        is_binary = high - low <= 1 < scale[1] - scale[0] and high != scale[1]
        if is_binary and sizes.sum() > 4 * _SHARP_END:
            return 2
        apart = 0.0
        for end, limit, outward in zip((low, high), scale, (-1, 1), strict=True):
            # No scale begins above 1, so there the lowest answers merely went unused.
            stops_short = (limit - end) * outward > 0 and (outward > 0 or low <= 1)
            is_sharp = stops_short and sizes[values == end].sum() >= _SHARP_END
            beyond = sizes[((values - limit) * outward > 0) & ((values - end) * outward <= 0)].sum()
            passes = beyond > _RARE * sizes.sum() and (outward > 0 or low < 1)
            apart += abs(limit - end) * (is_sharp or passes)
        return apart


def profile_of(place: int, question: Question) -> Profile | None:
    """Return None for a column of free text, or one that does not vary."""
    column = question.column
    values, counts = column.numbers.copy(), column.counts
    has_slips = counts[list(column.words)].sum() < _SLIPS * counts[~np.isnan(values)].sum()
    if len(column.words) > 3 * MOST_STEPS and not has_slips:
        return None
    words = {k: word for k, word in column.words.items() if not is_non_answer(word)}
    coded = {k: word for k, word in words.items() if split_number(word)}
    is_numbered = (
        counts[list(words.keys() - coded.keys())].sum() < _SLIPS * counts[list(coded)].sum()
    )
    if is_numbered and (numbered := read_numbers(coded.values())) is not None:
        values[list(coded)], words = [numbered[word][0] for word in coded.values()], {}
    numbers, answers = tally(values, counts), frozenset(map(identity, words.values()))
    n_steps = np.count_nonzero(~np.isin(numbers.index, USUAL_CODES))
    if not words or (n_steps > 1 and (has_slips or len(answers) <= _MOST_ANCHORS)):
        return Profile(place, question, answers, numbers) if len(numbers) > 1 else None
    repeats = len(answers) <= min(2 * MOST_STEPS, counts[list(words)].sum() / 2 + n_steps)
    varies = len(answers) + n_steps > 1
    return Profile(place, question, answers, numbers.iloc[:0]) if varies and repeats else None
