"""Applying a scale's rules, and recording its baseline."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

from ..core.keywords import with_flag_names
from ..tables.text import PathLike
from . import config
from .config import Scale, speaking_of
from .rules import BY_ITEM, RULES, Outcome, apply_rule, context_of
from .state.baseline import UPDATE, reworded
from .state.context import Context
from .updating import accept


@dataclass(frozen=True)
class ScaleResult:
    """How one scale came out.

    Attributes
    ----------
    name : str
    omega, tau, theta : float
    data : str
        What the solution was fitted to.
    outcomes : list of Outcome
    reworded : dict
        The old and the new text of each item that was reworded since the baseline.
    added, removed : list of str
    other_changes : list of str
        A sentence on each other change since the baseline.
    p : float or None
        The p-value of ω's permutation test; None where that is circular or is turned off.
    drafts : dict
        For each item that has no data yet, what `vet_items` makes of its wording.
    notes : list of str
    settled : bool
        False where the prior does not single out one rotation. A note then says what is open.
    encoder : str or None
        The encoder behind the prior; None for a prior file that records none.
    routine_notes : tuple of str
        Those of the notes that only say how the files were read, if the data are the baseline's.
    """

    name: str
    omega: float
    tau: float
    theta: float
    data: str
    outcomes: list[Outcome]
    reworded: dict[str, tuple[str | None, str | None]]
    added: list[str]
    removed: list[str]
    other_changes: list[str] = field(default_factory=list)
    p: float | None = None
    drafts: dict[str, dict[str, Any]] = field(default_factory=dict)
    notes: list[str] = field(default_factory=list)
    settled: bool = True
    encoder: str | None = None
    routine_notes: tuple[str, ...] = ()

    @property
    def passed(self) -> bool:
        return all(outcome.passed for outcome in self.outcomes)


@with_flag_names()
def check(path: PathLike | None = None, n_jobs: int | None = None) -> list[ScaleResult]:
    """Do what ``priorimax check`` does, and return a result for each scale in the file.

    See Also
    --------
    check_scale : The same for one scale.
    update_baselines : Record the results that later checks compare with.

    Examples
    --------
    >>> import tempfile
    >>> from pathlib import Path
    >>> import fa_rotations_priorimax as fp
    >>> demo, temporary = fp.datasets.load_demo(), tempfile.TemporaryDirectory()
    >>> folder = Path(temporary.name)
    >>> demo.responses.to_csv(folder / "responses.csv", index=False)
    >>> demo.items.to_csv(folder / "items.csv")
    >>> _ = (folder / "scale.toml").write_text(
    ...     'scales.habits = {responses = "responses.csv", items = "items.csv"}'
    ... )
    >>> [(result.name, result.passed) for result in check(folder)]
    [('habits', True)]
    >>> temporary.cleanup()
    """
    return [check_scale(s, n_jobs) for s in config.load(None if path is None else Path(path))]


@with_flag_names()
def check_scale(scale: Scale, n_jobs: int | None = None) -> ScaleResult:
    """Apply all of a scale's rules, test its ω, and vet its drafted items.

    The scale is one of those that ``checks.config.load`` reads from a scale file.

    See Also
    --------
    check : The same for every scale in a file.

    Examples
    --------
    >>> import tempfile
    >>> from pathlib import Path
    >>> import fa_rotations_priorimax as fp
    >>> from fa_rotations_priorimax.checks import config
    >>> demo, temporary = fp.datasets.load_demo(), tempfile.TemporaryDirectory()
    >>> folder = Path(temporary.name)
    >>> demo.responses.to_csv(folder / "responses.csv", index=False)
    >>> demo.items.to_csv(folder / "items.csv")
    >>> _ = (folder / "scale.toml").write_text(
    ...     'scales.habits = {responses = "responses.csv", items = "items.csv"}'
    ... )
    >>> (scale,) = config.load(folder)
    >>> [(outcome.rule, outcome.passed) for outcome in check_scale(scale).outcomes]
    [('max_wording_p', True)]
    >>> temporary.cleanup()
    """
    return result_of(scale, n_jobs, with_p=True)


def result_of(scale: Scale, n_jobs: int | None, *, with_p: bool) -> ScaleResult:
    """Do what `check_scale` does. Without ``with_p``, ω is tested only for a rule."""
    context = context_of(scale, n_jobs)
    result = judge(context, list(context.rules))
    can_test = not scale.settings.assisted and scale.permutations != 0
    with speaking_of(scale):
        p = context.omega_test.pvalue if "max_p" in context.rules or (with_p and can_test) else None
        drafts, on_drafts = _drafts(context)
    on_files = context.measurement.notes
    notes = [*on_files, *result.notes, *on_drafts, *_advice(context)]
    if scale.entailment_model and scale.baseline_version() < 2:
        notes.append(f"The entailment model compares texts with a baseline, so run {UPDATE}.")
    is_known = scale.baseline_version() >= 2 and not result.other_changes
    routine = tuple(on_files) if is_known else ()
    return replace(result, p=p, drafts=drafts, notes=notes, routine_notes=routine)


def judge(context: Context, names: Sequence[str]) -> ScaleResult:
    """Apply the named rules, and list what changed since the baseline."""
    with speaking_of(context.scale):
        change, score = context.comparison, context.solution.score
        # Only the rules by item follow an item to another name.
        then = change.then if set(BY_ITEM) & set(context.rules) else context.baseline
        old, new = then.items, change.now.items
        assert score is not None
        return ScaleResult(
            context.scale.name,
            score.omega,
            score.tau,
            score.theta,
            context.measurement.data,
            [apply_rule(name, context, context.rules[name]) for name in names],
            {name: (old[name].text, new[name].text) for name in reworded(change.now, then)},
            [name for name in new if name not in old],
            [name for name in old if name not in new],
            change.other_changes(),
            notes=list(context.measurement.cautions),
            settled=context.solution.search is None or context.solution.search.settled,
            encoder=context.measurement.instrument.encoder,
        )


def update_baselines(scales: Sequence[Scale]) -> list[Path]:
    """Write the baseline of every scale, or of none if one cannot be computed.

    The scales are those that ``checks.config.load`` reads from a scale file.

    See Also
    --------
    check : Compare each scale with its baseline.

    Examples
    --------
    >>> import tempfile
    >>> from pathlib import Path
    >>> import fa_rotations_priorimax as fp
    >>> from fa_rotations_priorimax.checks import config
    >>> demo, temporary = fp.datasets.load_demo(), tempfile.TemporaryDirectory()
    >>> folder = Path(temporary.name)
    >>> demo.responses.to_csv(folder / "responses.csv", index=False)
    >>> demo.items.to_csv(folder / "items.csv")
    >>> _ = (folder / "scale.toml").write_text(
    ...     'scales.habits = {responses = "responses.csv", items = "items.csv"}'
    ... )
    >>> [path.name for path in update_baselines(config.load(folder))]
    ['habits.baseline.json']
    >>> temporary.cleanup()
    """
    return list(accept(scales))


def _drafts(context: Context) -> tuple[dict[str, dict[str, Any]], list[str]]:
    names = context.measurement.drafts.index
    try:
        vetted = context.drafts.astype(object)
        accuracy = context.drafts.attrs.get("accuracy")
        notes = [f"Drafts are vetted by wording alone. {accuracy}"] if len(vetted) else []
    except ValueError as error:  # A draft must not stop the check.
        return {name: {} for name in names}, [f"The drafts could not be vetted. {error}"]
    rows = vetted.where(vetted.notna(), None).to_dict("index")
    return {name: rows.get(name, {}) for name in names}, notes


def _advice(context: Context) -> list[str]:
    """Say how to get the rules by item, unless the scale has them or has declined them."""
    scale = context.scale
    if scale.item_rules is False or set(BY_ITEM) <= set(context.rules):
        return []
    version, steps = scale.baseline_version(), []
    if any(RULES[name].replaces_defaults for name in scale.limits):
        steps.append("add item_rules = true to the scale's table")
    if version < 2:
        steps.append(f"run {UPDATE}" + " to replace this version 1 baseline" * version)
    return [f"For rules that name a broken item, {' and '.join(steps)}."]
