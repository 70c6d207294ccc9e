"""How an encoder is named in reports, prior files and baselines."""

from __future__ import annotations

import hashlib
import re
from collections.abc import Sequence
from dataclasses import dataclass

from .catalogue import ORGANISATION

CENTRED = ", centred"
_PREFIXED = ", with its prefix"
_DIGITS = 12
_RECORD = re.compile(
    rf"(.*?)(?: \((?:revision (\w+), )?weights (\w+)({_PREFIXED})?\))?({CENTRED})?", flags=re.DOTALL
)


@dataclass(frozen=True)
class EncoderRecord:
    """An encoder's name and, where they are known, its commit and the checksum of its weights.

    Examples
    --------
    >>> EncoderRecord.parse("intfloat/e5-small-v2 (revision ffb93f3b, weights 45bfa600)").weights
    '45bfa600'
    """

    name: str
    revision: str | None = None
    weights: str | None = None
    prefixed: bool = False
    centred: bool = False

    @classmethod
    def of(cls, name: str, revision: str | None, checksums: Sequence[str]) -> EncoderRecord:
        """Return the record of a model from the SHA-256 checksums of its files of weights."""
        if not checksums:
            return cls(name)
        joint = hashlib.sha256("".join(checksums).encode()).hexdigest()
        weights = checksums[0] if len(checksums) == 1 else joint
        return cls(name, revision and revision[:_DIGITS], weights[:_DIGITS])

    @classmethod
    def parse(cls, text: str) -> EncoderRecord:
        """Read a record. Any text is one, since releases before 0.3.0 stored the name alone."""
        found = _RECORD.fullmatch(text)
        assert found
        return cls(found[1], found[2], found[3], bool(found[4]), bool(found[5]))

    def __str__(self) -> str:
        revision = f"revision {self.revision}, " if self.revision else ""
        prefix = _PREFIXED * self.prefixed
        details = f" ({revision}weights {self.weights}{prefix})" if self.weights else ""
        return self.name + details + CENTRED * self.centred

    def matches(self, other: EncoderRecord) -> bool:
        """Whether both stand for one encoder: by the weights, or by name if either lacks those."""
        if self.centred != other.centred:
            return False
        if self.weights and other.weights:
            return (self.weights, self.prefixed) == (other.weights, other.prefixed)
        first, second = (r.name.lower().removeprefix(f"{ORGANISATION}/") for r in (self, other))
        return first == second
