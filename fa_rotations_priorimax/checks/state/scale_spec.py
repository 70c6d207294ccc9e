"""What a scale file says of one scale."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path

from ...pipeline.settings import Settings
from . import baseline

PERMUTATIONS = 499


@dataclass(frozen=True)
class ScaleSpec:
    """One scale's files, settings and limits, with its paths resolved. See the manual."""

    name: str
    baseline: Path
    responses: Path | None = None
    correlations: Path | None = None
    loadings: Path | None = None
    phi: Path | None = None
    items: Path | None = None
    prior: Path | None = None
    orthogonal: bool = False
    blanks_as_zero: bool = False
    settings: Settings = field(default_factory=Settings)
    permutations: int | None = None
    seed: int = 0
    limits: Mapping[str, float] = field(default_factory=dict)
    item_rules: bool | None = None
    false_alarm_rate: float = 0.03
    # A change to the key is a claim that someone made, so a little evidence against it is enough.
    key_false_alarm_rate: float = 0.2
    names_baseline: bool = False
    file_name: str = "scale.toml"
    entailment_model: str | None = None
    translations: Mapping[str, Path] = field(default_factory=dict)

    def baseline_version(self) -> int:
        """Return the version of the baseline that the scale has or names; 0 if there is none."""
        return baseline.version_of(self.baseline) or baseline.FORMAT_VERSION * self.names_baseline
