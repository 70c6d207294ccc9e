"""The note in the corner cell of every CSV table that the package stores.

It reads ``item [priorimax prior v1; encoder=use 0.2.1]``. Any other program sees a plain table.
"""

from __future__ import annotations

import re
from dataclasses import dataclass
from pathlib import Path

from ..core.errors import InputError

VERSION = 1

# The newest version of each kind of table whose format has changed.
_NEWEST = {"loadings": 2}
_PATTERN = re.compile(r"\[priorimax ([\w-]+) v(\d+)(?:; (.*))?\]$", re.IGNORECASE)


@dataclass(frozen=True)
class Stamp:
    """The kind of a stored table, one remark about it, and the version of its format."""

    kind: str
    remark: str = ""
    version: int = VERSION

    def corner(self, heading: str) -> str:
        """Return the corner cell for a first column of this heading."""
        remark = f"; {self.remark}" if self.remark else ""
        return f"{heading} [priorimax {self.kind} v{self.version}{remark}]"

    @classmethod
    def parse(cls, corner: str, path: Path) -> Stamp | None:
        """Return the stamp in a corner cell, if it has one."""
        found = _PATTERN.search(corner)
        if not found:
            return None
        stamp = cls(found[1].lower(), found[3] or "", int(found[2]))
        newest = _NEWEST.get(stamp.kind, VERSION)
        if stamp.version > newest:
            raise InputError(
                f"{path} has format version {stamp.version}, and this release reads up to "
                f"{newest}. Upgrade fa-rotations-priorimax."
            )
        return stamp
