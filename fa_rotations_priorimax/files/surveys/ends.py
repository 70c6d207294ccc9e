"""The ends of each item's answer scale, and the values that lie outside them."""

from __future__ import annotations

from collections import Counter
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from ...core.arrays import Array
from .orders import usual_order

# A scale has at most this many steps; more are measurements, as from a slider.
MOST_STEPS = 12
# A value that makes up this share of the answers to the items where it occurs is a real answer.
COMMON = 0.1
# These stand for no answer however many people have them.
USUAL_CODES = (77, 88, 97, 98, 99, 777, 888, 997, 998, 999, 9999, -9, -77, -88, -99, -999, -9999)
# Where ends come from. Those of measurements are only the extremes that were observed.
GIVEN, LABELLED, INFERRED, OBSERVED = "given", "labelled", "inferred", "observed"

# Slips are at most this share of all answers, and of any one item's.
_SLIPS_IN_ALL, _SLIPS_IN_ONE = 0.005, 0.03
# They are also fewer than this share of what the steps below them lead one to expect.
_BELOW_EXPECTED = 0.2
# Items have a shorter scale if they go past its end this many times less often than any other.
_WALL = 10
_MOST_CELLS = 2_000_000


@dataclass(frozen=True)
class Ends:
    """The lowest and the highest answer of an item's scale, and how they are known."""

    lowest: float
    highest: float
    source: str

    @property
    def span(self) -> float:
        return self.highest - self.lowest

    def share_of(self, counts: pd.Series) -> float:
        """Return the share of a `tally` that lies between the ends."""
        return float(counts.loc[self.lowest : self.highest].sum() / counts.sum())


def ends_table(ends: Mapping[str, Ends], items: Collection[str]) -> pd.DataFrame:
    """Return a row of `Ends` for each item, which is blank if nobody answered it."""
    return pd.DataFrame([vars(ends.get(item, Ends(np.nan, np.nan, OBSERVED))) for item in items])


def tally(values: Array, counts: Array) -> pd.Series:
    """Return the number of answers at each value, in order, from the number at each level."""
    used = np.isfinite(values) & (counts > 0)
    different, places = np.unique(values[used], return_inverse=True)
    return pd.Series(np.bincount(places, counts[used]).astype(int), different)


def pooled(tallies: Collection[pd.Series]) -> pd.Series:
    """Return one `tally` for several items."""
    total: Counter[float] = Counter()
    for own in tallies:
        total.update(dict(zip(own.index.tolist(), own.tolist(), strict=True)))
    return pd.Series(total).sort_index()


def of_labels(labels: Mapping[float, str], counts: pd.Series) -> Ends | None:
    """Return the ends of the codes that a file labels, unless the answers go well past them."""
    steps = sorted(set(offered(labels, counts.index)) - set(USUAL_CODES))
    run = _main_run(pd.Series(1, steps), least_share=0) if len(steps) > 2 else None
    if len(steps) < 2 or not len(counts):
        return None
    low, high = run if run and run[1] - run[0] > 1 else (steps[0], steps[-1])
    ends = Ends(low, high, LABELLED)
    return ends if ends.share_of(counts.drop(list(USUAL_CODES), errors="ignore")) > 0.9 else None


def offered(labels: Mapping[float, str], chosen: Collection[float]) -> list[float]:
    """Return the labelled codes, less any that nobody chose and that a usual scale lacks."""
    used = [label for code, label in labels.items() if code in chosen]
    if len(used) < 3 or not usual_order(used):
        return list(labels)
    return [c for c, label in labels.items() if c in chosen or usual_order([*used, label])]


def inferred(table: pd.DataFrame, tallies: Mapping[str, pd.Series]) -> dict[str, Ends]:
    """Return the ends that the answers themselves show, which no slip or missing code moves."""
    few = {item: own for item, own in tallies.items() if len(own) <= 3 * MOST_STEPS}
    run = _main_run(pooled(few.values())) if few else None
    found: dict[str, Ends] = {}
    if run:
        steps, usual = np.arange(run[0], run[1] + 1), Ends(*run, INFERRED)
        rated = [item for item, own in few.items() if usual.share_of(own) > 1 / 4]
        counts = np.array([_on_steps(few[item], steps) for item in rated])
        tops = _last_steps(counts)
        for top in set(tops.tolist()):
            items = [item for item, own in zip(rated, tops, strict=True) if own == top]
            low = _lowest(counts[tops == top, : top + 1], steps[: top + 1], table, items)
            found |= dict.fromkeys(items, Ends(low, steps[top], INFERRED))
        found = _with_common_codes(found, few)
    return {item: found.get(item) or _of_measurements(own) for item, own in tallies.items()}


def with_given(
    found: Mapping[str, Ends], tallies: Mapping[str, pd.Series], given: Sequence[Ends]
) -> dict[str, Ends]:
    """Give each item the shortest of the user's scales that holds it, unless it has another."""
    result = dict(found)
    for ends in sorted(given, key=lambda ends: -ends.span):
        gaps = {
            item: max(abs(own.lowest - ends.lowest), abs(own.highest - ends.highest))
            for item, own in found.items()
            if own.span >= ends.span / 3
        }
        most = max(1, min(gaps.values(), default=0))
        shares = {
            item: ends.share_of(tallies[item].loc[found[item].lowest : found[item].highest])
            for item, gap in gaps.items()
            if gap <= most or found[item].source == OBSERVED
        }
        # Several items that often go beyond it, beside some that never do, have a longer scale.
        beyond = [1 - share for share in shares.values() if share < 1]
        is_mixed = 2 < len(beyond) < len(shares) and np.mean(beyond) > _SLIPS_IN_ONE
        for item, share in shares.items():
            if share > (1 - _SLIPS_IN_ALL if is_mixed or result[item].source == GIVEN else 0.5):
                result[item] = ends
    return result


def within_scale(ends: Ends, answers: pd.DataFrame) -> Ends:
    """Take a step off inferred ends, where the items of one scale plainly stop short of it.

    That tells a scale of 1 to 4, or of 0 to 4, from its neighbours of 1 to 5.
    """
    steps = np.arange(ends.lowest, ends.highest + 1)
    if len(steps) < 3 or len(steps) > MOST_STEPS:
        return ends
    values = answers.to_numpy()
    counts, last = np.array([(values == step).sum(axis=0) for step in steps]).T, len(steps) - 2
    at_foot, at_top = (
        bool(own[:, -1].sum() <= 1) and _stop_sharply(own, last)
        for own in (counts[:, ::-1], counts)
    )
    return Ends(ends.lowest + (at_foot and ends.lowest < 1), ends.highest - at_top, ends.source)


def _main_run(counts: pd.Series, least_share: float = 0.5) -> tuple[float, float] | None:
    """Return the ends of the run of whole numbers that holds most answers, if they form a scale."""
    whole = counts[counts.index == np.round(counts.index)]
    if whole.sum() <= 0.9 * counts.sum():
        return None
    values, sizes = whole.index.to_numpy(), whole.to_numpy()
    starts = np.flatnonzero(np.diff(values, prepend=-np.inf) > 1)
    lengths, totals = np.diff(starts, append=len(values)), np.add.reduceat(sizes, starts)
    best = np.lexsort((totals, lengths > 1))[-1]
    is_scale = 1 < lengths[best] <= MOST_STEPS and totals[best] > least_share * counts.sum()
    return (values[starts[best]], values[starts[best] + lengths[best] - 1]) if is_scale else None


def _on_steps(counts: pd.Series, steps: Array) -> Array:
    """Count an item's answers by step, but not a 9 after 1 to 5, which other items could hide."""
    if np.diff(counts.index).max(initial=0) >= 3 and (run := _main_run(counts)):
        ends_sharply = run[1] - run[0] >= 3 and counts[run[1]] >= max(10, counts.sum() / 20)
        counts = counts[counts.index < run[1] + 3] if ends_sharply else counts
    return counts.reindex(steps, fill_value=0).to_numpy()


def _last_steps(counts: Array) -> Array:
    """Return the place of each item's last step, from its answers by step."""
    n_steps = int(np.flatnonzero(counts.sum(axis=0))[-1]) + 1
    last, open_ = np.full(len(counts), n_steps - 1), np.arange(len(counts))
    for step in range(1, n_steps - 1):
        own = counts[open_]
        if _only_slips(own, step):
            stopping = np.ones(len(own), bool)
        elif own[:, step + 2 :].any():
            stopping = _stopping(own, step)
        else:  # One step is too little to judge item by item.
            continue
        last[open_[stopping]], open_ = step, open_[~stopping]
        if not len(open_):
            break
    return last


def _only_slips(counts: Array, step: int) -> bool:
    """Whether the answers past a step are far too few to be the tail of the others."""
    (below, at), past = (
        counts[:, step - 1 : step + 1].sum(axis=0),
        counts[:, step + 1 :].sum(axis=1),
    )
    return bool(
        past.sum()
        <= min(_BELOW_EXPECTED * at * min(1, at / max(below, 1)), _SLIPS_IN_ALL * counts.sum())
        and (past <= np.maximum(_SLIPS_IN_ONE * counts.sum(axis=1), 1)).all()
    )


def _stop_sharply(counts: Array, step: int) -> bool:
    """Whether items stop at a step, where their own answers lead one to expect many more."""
    below, at = counts[:, step - 1 : step + 1].sum(axis=0)
    return bool(at * min(1, at / max(below, 1)) >= _WALL) and _only_slips(counts, step)


def _stopping(counts: Array, step: int) -> Array:
    """Mark the items that stop at a step, where the others plainly go on."""
    past, reach = counts[:, step + 1 :].sum(axis=1), counts[:, step:].sum(axis=1)
    rates = past / np.maximum(reach, 1)
    for rate in np.unique(rates)[1:]:
        short = rates < rate
        expected = rate * reach[short].sum()
        if (past[short] > _SLIPS_IN_ONE * counts[short].sum(axis=1)).any():
            break
        is_apart = expected >= _WALL * (past[short].sum() + 1) and 3 * rates[short].max() <= rate
        if is_apart and _stop_sharply(counts[short], step):
            return short
    return np.zeros(len(counts), bool)


def _lowest(counts: Array, steps: Array, table: pd.DataFrame, items: list[str]) -> float:
    """Return the lowest answer of items with one highest, less the customary codes −1 and 0."""
    totals, high = pd.Series(counts.sum(axis=0), steps), steps[-1]
    low = totals.index[totals > 0][0]
    if low < -high < 0 and _only_slips(counts[:, ::-1], int(2 * high)):
        low = -high
    if low == -1 and high > 1 and not _is_answer(table, items, -1):
        low = totals.index[(totals > 0) & (steps >= 0)][0]
    if low or high < 2:
        return float(low)
    # A scale can start at 0, but then 0 is a common answer, and the top is seldom 5 or 7.
    rare = COMMON if high in (5, 7) else 0.02 if 3 < high < 10 else 0
    backwards, one = counts[:, steps >= 0][:, ::-1], int(high) - 1
    is_rare = totals[0.0] < rare * totals.sum() or (high < 10 and _only_slips(backwards, one))
    return 1.0 if is_rare and not _is_answer(table, items, 0) else 0.0


def _is_answer(table: pd.DataFrame, items: list[str], value: float) -> bool:
    """Whether those who give a value answer related items as those on the next step up do.

    Those who give a missing code are instead like everyone else.
    """
    values = table.iloc[: _MOST_CELLS // table.shape[1]][items].to_numpy(float)
    at, above = values == value, values == value + 1
    known = (values > value) & (values <= value + MOST_STEPS)
    if not (at.any() and above.any()):
        return False
    z = np.where(known, values, 0)
    z = (z - z.sum(axis=0) / known.sum(axis=0).clip(1)) * known
    products = z.T @ z
    np.fill_diagonal(products, 0)
    predicted = z @ products
    predicted /= predicted.std(axis=0).clip(1e-12)
    return bool(predicted[at].mean() < min(predicted[above].mean() / 2, -2 / np.sqrt(at.sum())))


def _with_common_codes(found: dict[str, Ends], tallies: Mapping[str, pd.Series]) -> dict[str, Ends]:
    """Take in the answers beyond a gap, such as 6 after 1 to 4, or −1 and −2 before 1 and 2."""
    result = dict(found)
    for ends in set(found.values()):
        items = [item for item, own in found.items() if own == ends]
        counts = pooled([tallies[item] for item in items]).drop(list(USUAL_CODES), errors="ignore")
        common = counts.index[counts >= COMMON * counts.sum()]
        high = max(ends.highest, *common) if len(common) else ends.highest
        low = -high if -high in counts and 1 - high in counts and high > 1 else ends.lowest
        if ends.lowest > 1:  # In a small sample, a step near the foot may be empty.
            low = counts.index[counts.index >= 1][0]
        result |= dict.fromkeys(items, replace(ends, lowest=min(low, ends.lowest), highest=high))
    return result


def _of_measurements(counts: pd.Series) -> Ends:
    """Return the extremes, less the values that a wide gap parts from all the rest."""
    values, sizes = counts.index.to_numpy(), counts.to_numpy()
    usual = np.isin(values, (-1, *USUAL_CODES))
    rest, shares = values[~usual], np.cumsum(sizes[~usual]) / max(1, sizes[~usual].sum())
    if len(rest) < 3:
        return Ends(values[0], values[-1], OBSERVED)
    first, last = np.searchsorted(shares, [0.05, 0.95])
    reach = rest[last] - rest[first] or np.inf
    gaps = np.flatnonzero(np.diff(rest) > 2 * reach)
    low = rest[max(gaps[gaps < first], default=-1) + 1]
    high = rest[min(gaps[gaps >= last], default=-1)]
    if low >= 0 and 50 < rest[last] <= 100 and high > 110:  # A slip on a slider from 0 to 100.
        is_slip = sizes[~usual][rest > 100].sum() <= _SLIPS_IN_ONE * sizes.sum()
        high = rest[rest <= 100][-1] if is_slip and not (np.abs(rest - 105) < 5).any() else high
    margin = (high - low) / 2
    near = values[usual & (values >= (0 if low >= 0 else low - margin)) & (values <= high + margin)]
    return Ends(near.min(initial=low), near.max(initial=high), OBSERVED)
