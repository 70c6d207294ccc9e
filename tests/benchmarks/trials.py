"""Trying methods on subsamples of questionnaires, and judging them on the rows left over."""

import zlib
from dataclasses import dataclass, field
from functools import cache, cached_property

import numpy as np
import pandas as pd
from scipy import stats

import fa_rotations_priorimax as fp
from fa_rotations_priorimax.scoring.targets import key_target

from .measure import show
from .questionnaires import Case

SMALL = (50, 100, 200)
HALF, ALL = "half", "all"
MEASURES = ("key agreement", "congruence", "error")


@dataclass(frozen=True)
class Rotation:
    """A registered rotation and its options. ``prior`` names one of `Sample.prior`."""

    method: str
    normalize: bool | None = None
    oblique: bool | None = None
    kappa: str | None = None
    prior: str | None = None

    def __call__(self, unrotated, sample):
        options = {n: v for n, v in vars(self).items() if v is not None and n != "method"}
        if self.prior:
            options["prior"] = sample.prior(self.prior)
        if self.method == "target":
            options["target"] = key_target(unrotated, sample.case.key)
        return fp.rotate(unrotated, self.method, **options)

    @property
    def wording_free(self):
        """This rotation, or normalised equamax if it would see the wording or the key."""
        if self.prior or self.method == "target":
            return OBLIQUE_EQUAMAX if self.oblique else EQUAMAX
        return self


EQUAMAX = Rotation("equamax", normalize=True)
OBLIQUE_EQUAMAX = Rotation("equamax_obl", normalize=True)


@dataclass(frozen=True, eq=False)
class Sample:
    """Some rows of a questionnaire, the rest of its rows, and one shuffle of its items."""

    case: Case
    seen: pd.DataFrame
    n: int
    unseen: pd.DataFrame | None
    shuffle: np.ndarray
    _solutions: dict = field(default_factory=dict)

    @property
    def n_factors(self):
        return self.case.key.nunique()

    def prior(self, name):
        """Return an encoder's prior or a variant, as in "shuffled mpnet". Alone, it is of use."""
        name, _, encoder = name.partition(" ")
        if name not in ("centred", "shuffled", "neighbours", "partial"):
            return self.case.prior(name)
        if name == "centred":
            return self.case.prior(encoder or "use", centre=True)
        values = self.case.prior(encoder or "use").to_numpy(copy=True)
        if name == "shuffled":
            return values[np.ix_(self.shuffle, self.shuffle)]
        if name == "neighbours":
            return fp.priors.neighbours(values, max(2, len(values) // (2 * self.n_factors)))
        left_out = self.shuffle[: len(values) // 3]
        values[left_out] = values[:, left_out] = np.nan
        return values

    def extract(self, prior=None, method="minres"):
        return fp.extraction.extract(
            self.seen, self.n_factors, method=method, prior=prior, n_observations=self.n
        )

    def solution(self, rotation, assistant=None, method="minres"):
        """Return a rotated solution, whose extraction the named prior assists."""
        if (wanted := (rotation, assistant, method)) not in self._solutions:
            self._solutions[wanted] = (
                rotation(self.solution(None, assistant, method), self)
                if rotation
                else self.extract(assistant and self.prior(assistant), method)
            )
        return self._solutions[wanted]

    @cached_property
    def _rest(self):
        return Sample(self.case, self.unseen, len(self.case.responses) - self.n, None, self.shuffle)

    def judge(self, solution, rotation):
        """Return a solution's measures, of which two need rows that it did not see."""
        row = {"key agreement": fp.compare.key_agreement(solution, self.case.key)}
        row["weight"] = solution.wording_weight or 0.0
        if self.unseen is not None:
            reference = self._rest.solution(rotation.wording_free)
            row["congruence"] = fp.compare.congruence(solution, reference).mean()
            misses = (self.unseen.to_numpy() - solution.common)[np.triu_indices(len(self.seen), 1)]
            row["error"] = np.sqrt(np.mean(misses**2))
        return row


@cache
def sample_of(case, size, number):
    """Draw rows without replacement, and again if an item does not vary."""
    data = case.responses
    n = {HALF: len(data) // 2, ALL: len(data)}.get(size, size)
    rng = np.random.default_rng([zlib.crc32(" ".join(data.columns).encode()), n, number])
    while True:
        order = rng.permutation(len(data))
        seen, unseen = data.iloc[order[:n]].corr(), data.iloc[order[n:]].corr()
        if seen.notna().all(axis=None) and (size == ALL or unseen.notna().all(axis=None)):
            shuffle = rng.permutation(data.shape[1])
            return Sample(case, seen, n, None if size == ALL else unseen, shuffle)


def judged(rotation, assistant=None, method="minres"):
    """Return the trial of one rotation of one extraction."""
    return lambda sample: sample.judge(sample.solution(rotation, assistant, method), rotation)


def run(trials, cases, sizes, n_samples):
    """Return each measure's mean over the subsamples, by method, size and questionnaire."""
    rows = {
        (method, size, name): pd.DataFrame(
            trial(sample_of(case, size, number))
            for number in range(1 if size == ALL else n_samples)
        ).mean()
        for method, trial in trials.items()
        for size in sizes
        for name, case in cases.items()
    }
    index = pd.MultiIndex.from_tuples(rows, names=["method", "size", "questionnaire"])
    return pd.DataFrame(list(rows.values()), index)


def report(results, control=None, measures=MEASURES):
    """Print the control's means, and every other method's difference from it.

    A difference has half the width of its 95% t interval, with the questionnaire as the unit.
    ``control`` may also be a function from a method's name to the name of its own control.
    """
    control_of = control if callable(control) else lambda method: control or method
    for measure in measures:
        values, rows = results[measure].dropna(), {}
        for (method, size), own in values.groupby(["method", "size"], sort=False):
            gains = own.to_numpy() - values[control_of(method)][size].to_numpy()
            margin = stats.t.ppf(0.975, len(gains) - 1) * stats.sem(gains)
            gain = f"{gains.mean():+.3f} ± {margin:.3f}"
            cell = f"{own.mean():.3f}" if method == control_of(method) else gain
            rows.setdefault(method, {})[size] = cell
        print(f"\n{measure}\n")
        show(pd.DataFrame.from_dict(rows, orient="index").rename(columns=str))
