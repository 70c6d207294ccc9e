"""Everything that one scale's rules look at, each computed once and only when it is needed."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import cached_property

import pandas as pd

from ...analysis.pool import vet_items
from ...core.errors import InputError, quiet
from ...core.solution import Solution
from ...inference.permutation import PermutationResult, permutation_test
from ...priors.encoders import DEFAULT_ENCODER
from ...priors.encoders.records import EncoderRecord
from .baseline import UPDATE, Baseline, as_spelled_today, read_baseline, reworded
from .comparison import Comparison, compare
from .measure import Measurement, measure
from .peaks import other_peaks
from .rewordings import Rewordings
from .scale_spec import PERMUTATIONS, ScaleSpec
from .snapshot import snapshot

# Where ω's test decides no rule, it needs only to show whether p reaches the usual level.
USUAL_LEVEL = 0.05
FEW_PERMUTATIONS = 39
FEWEST_PERMUTATIONS = 19
MANY_ITEMS = 60


@dataclass(eq=False)
class Context:
    """A scale's results today, its baseline, and the tests that compare them.

    Attributes
    ----------
    scale : ScaleSpec
    rules : mapping
        The limit of each rule in force.
    baseline_needed : mapping
        For each of them, the oldest version of a baseline that will do; 0 if it needs none.
    compares_solutions : bool
        Whether one of them compares the whole solution with the baseline's.
    n_jobs : int, optional
    """

    scale: ScaleSpec
    rules: Mapping[str, float]
    baseline_needed: Mapping[str, int]
    compares_solutions: bool
    n_jobs: int | None = None

    @cached_property
    def stored(self) -> Baseline | None:
        """The baseline as the file has it; None if there is none and no rule needs one."""
        needed, rule = max((self.baseline_needed[name], name) for name in self.rules)
        if not (needed or self.scale.baseline_version()):
            return None
        stored = read_baseline(self.scale.baseline)
        if stored.version < needed:
            raise InputError(
                f"{rule} needs a baseline of version {needed}, but {self.scale.baseline} has "
                f"version {stored.version}. Run {UPDATE}."
            )
        return stored

    @cached_property
    def measurement(self) -> Measurement:
        return measure(self.scale, self.stored)

    @property
    def solution(self) -> Solution:
        return self.measurement.solution

    @property
    def prior(self) -> pd.DataFrame:
        return self.measurement.instrument.prior

    @cached_property
    def today(self) -> Baseline:
        return snapshot(self.scale, self.measurement)

    @cached_property
    def baseline(self) -> Baseline:
        """The stored baseline, or today's results if there is none. One of another model fails."""
        if self.stored is None:
            return self.today
        baseline = as_spelled_today(self.stored, self.today)
        self._refuse_another_prior(baseline)
        self._refuse_another_model(baseline)
        return baseline

    @cached_property
    def on_other_peaks(self) -> list[tuple[str, Context]]:
        """The scale with each of `other_peaks` as its solution, and what to call that."""
        baseline, found = self.stored and self.baseline, []
        for words, peak in other_peaks(self.measurement, self.today, baseline, self.scale.settings):
            other = replace(self)
            other.measurement = replace(self.measurement, solution=peak)
            found.append((words, other))
        return found

    @cached_property
    def comparison(self) -> Comparison:
        return compare(self.baseline, self.today, self.scale, self.measurement)

    @cached_property
    def rewordings(self) -> Rewordings:
        return Rewordings(self.comparison, self.scale.entailment_model)

    @property
    def permutations(self) -> int:
        return PERMUTATIONS if self.scale.permutations is None else self.scale.permutations

    @cached_property
    def omega_test(self) -> PermutationResult:
        count, level = self.permutations, None
        if "max_p" not in self.rules:
            few = FEW_PERMUTATIONS if len(self.prior) <= MANY_ITEMS else FEWEST_PERMUTATIONS
            count = self.scale.permutations or few
            level = USUAL_LEVEL if count >= FEWEST_PERMUTATIONS else None
        return permutation_test(
            self.solution, self.prior, count, self.scale.seed, n_jobs=self.n_jobs, stop_at=level
        )

    @cached_property
    def drafts(self) -> pd.DataFrame:
        """What `vet_items` says of each drafted item that has wording."""
        drafts, items = self.measurement.drafts, self.measurement.instrument.items
        if drafts.empty or "text" not in drafts:
            return pd.DataFrame()
        pool = pd.concat([items, drafts])
        pool = pool[pool["text"].fillna("") != ""]
        with quiet():
            vetting = vet_items(pool, self.scale.settings.encoder or DEFAULT_ENCODER)
        vetted = vetting.items[vetting.items.index.isin(drafts.index)]
        vetted.attrs["accuracy"] = vetting.accuracy
        return vetted

    def _refuse_another_prior(self, baseline: Baseline) -> None:
        today = self.today
        same_items = today.items.keys() == baseline.items.keys() and not reworded(today, baseline)
        unexplained = same_items and not today.settings["encoder"]
        if unexplained and today.prior_digest != baseline.prior_digest:
            raise InputError(
                f"The prior file has changed since the baseline {self.scale.baseline}, though no "
                f"item has, so their ω cannot be compared. Restore it, or run {UPDATE}."
            )

    def _refuse_another_model(self, baseline: Baseline) -> None:
        then, now = baseline.settings, self.today.settings
        # The number of factors may follow the key or the sample, and rules by item do not mind.
        free = not (isinstance(self.scale.settings.n_factors, int) or self.compares_solutions)
        encoders = [EncoderRecord.parse(str(side["encoder"])) for side in (then, now)]
        if encoders[0].matches(encoders[1]):
            then = then | {"encoder": now["encoder"]}
        for key in now | then:
            if then.get(key) != now.get(key) and not (key == "factors" and free):
                old, new = (repr(s[key]) if key in s else "its default" for s in (then, now))
                raise InputError(
                    f"The baseline {self.scale.baseline} was made with {key} = {old}, but the "
                    f"scale now has {new}, so their ω cannot be compared. Restore the setting, or "
                    f"run {UPDATE}."
                )
