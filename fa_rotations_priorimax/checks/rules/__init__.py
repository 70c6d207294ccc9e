"""The rules, with a file for each rule or close family.

A rule's declaration, test and messages stand together in its file. To add one, write a function
under `declaration.rule` and list it in `RULES`. It is then a key of a scale file, a line of every
report, and a test under pytest.
"""

from __future__ import annotations

from dataclasses import dataclass, field, replace

from ...core.errors import listing
from ..state.baseline import UPDATE
from ..state.context import Context
from ..state.scale_spec import ScaleSpec
from . import (
    broken_columns,
    doubtful_drafts,
    drifted_items,
    factor_match,
    internal_consistency,
    losses,
    miscoded_rows,
    negated_items,
    omega,
    rekeyed_items,
    translations,
    unseen_rewording,
    wording_and_data,
)
from .declaration import AT_LEAST, Default, Finding

# In the order of the reports.
RULES = {
    rule.name: rule
    for rule in (
        drifted_items.max_drifted_items,
        negated_items.max_negated_items,
        rekeyed_items.max_rekeyed_items,
        broken_columns.max_broken_columns,
        miscoded_rows.max_miscoded_rows,
        losses.max_lost_items,
        losses.max_lost_rows,
        translations.max_mistranslated_items,
        wording_and_data.max_wording_p,
        internal_consistency.min_reliability,
        internal_consistency.min_loading,
        doubtful_drafts.max_doubtful_drafts,
        omega.max_p,
        omega.min_omega,
        factor_match.min_key_agreement,
        omega.max_omega_drop,
        factor_match.min_congruence,
        unseen_rewording.max_moved_items,
        unseen_rewording.prior_is_current,
    )
}
BY_ITEM = [name for name, rule in RULES.items() if rule.when is Default.BY_ITEM]


@dataclass(frozen=True)
class Outcome:
    """How one rule came out.

    Attributes
    ----------
    rule : str
    passed : bool
    value, limit : float
    finding : str
        The value in words.
    items : list of str
        The items most responsible for a failure, worst first; empty for a pass.
    details : list of str
        For a failure, what is wrong with each item and what to do about it.
    warnings : list of str
        What deserves a look, but fails nothing.
    qualified : bool
        Whether the finding holds a reservation, as when there was too little to go on.
    """

    rule: str
    passed: bool
    value: float
    limit: float
    finding: str
    items: list[str]
    details: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
    qualified: bool = False

    @property
    def headline(self) -> str:
        """The rule, both values and, for a failure, the items."""
        named = f" Items most responsible: {listing(self.items)}." if self.items else ""
        required = f"required {RULES[self.rule].direction} {self.limit:g}"
        return f"{self.rule}: {self.finding}; {required}.{named}"

    @property
    def message(self) -> str:
        """The headline, the details and the warnings."""
        return " ".join([self.headline, *self.details, *(f"Warning: {w}" for w in self.warnings)])


def outcome_of(name: str, finding: Finding, limit: float) -> Outcome:
    """Set a rule's finding against a limit."""
    at_least = RULES[name].direction == AT_LEAST
    within = finding.value >= limit if at_least else finding.value <= limit
    passed = bool(within or not finding.judged)
    items = [] if passed else [str(item) for item in finding.worst_items()]
    details = [] if passed else list(finding.details)
    value, warnings = float(finding.value), [w for w in finding.warnings if w not in details]
    return Outcome(
        name, passed, value, limit, finding.words, items, details, warnings, finding.qualified
    )


def apply_rule(name: str, context: Context, limit: float) -> Outcome:
    """Run a rule's test on a scale. A mere change from one peak of ω to another fails none."""
    outcome = outcome_of(name, RULES[name].measure(context), limit)
    is_default = name not in context.scale.limits
    if (
        not outcome.passed
        and is_default
        and context.comparison.then.version < RULES[name].fails_from
    ):
        later = f"That fails nothing with a baseline this old. When all is well, run {UPDATE}."
        warning = " ".join([*outcome.details, later])
        return replace(outcome, passed=True, items=[], details=[], warnings=[warning])
    if not outcome.passed and RULES[name].on_rotation:
        for words, other in context.on_other_peaks:
            if (there := outcome_of(name, RULES[name].measure(other), limit)).passed:
                return replace(there, finding=f"{there.finding}, in {words}", qualified=True)
    return outcome


def context_of(scale: ScaleSpec, n_jobs: int | None = None) -> Context:
    """Return what a scale's rules will look at. Nothing is computed until one of them asks."""
    limits = in_force(scale)
    needed = {name: RULES[name].baseline for name in limits}
    compares_solutions = any(needed[name] == 1 and RULES[name].kind for name in limits)
    return Context(scale, limits, needed, compares_solutions, n_jobs)


def in_force(scale: ScaleSpec) -> dict[str, float]:
    """Return the rules that apply to a scale, with their limits, the defaults included."""
    limits, version, item_rules = scale.limits, scale.baseline_version(), scale.item_rules
    own = any(RULES[name].replaces_defaults for name in limits)
    by_item = version >= 2 and not own if item_rules is None else item_rules
    has_model = version >= 2 and bool(scale.entailment_model)
    situations = {
        Default.ALWAYS: True,
        Default.WITHOUT_BASELINE: not own and not by_item and version != 1,
        Default.BY_ITEM: by_item,
        Default.VERSION_1: version == 1 and not own,
        Default.NOT_BY_ITEM: version > 0 and not by_item,
        Default.ANY_BASELINE: version > 0,
    }
    defaults = {
        name: rule.default
        for name, rule in RULES.items()
        if rule.default is not None and rule.when
        if situations[rule.when] or (has_model and rule.reads_wording)
        if all(getattr(scale, key) for key in rule.needs)
    }
    chosen = {**defaults, **limits}
    return {name: chosen[name] for name in RULES if name in chosen}
