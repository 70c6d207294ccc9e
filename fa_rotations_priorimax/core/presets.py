"""Other programs' conventions. A preset fills in only what the user has left open."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from .errors import check_choice


@dataclass(frozen=True)
class Preset:
    """What one program does.

    Attributes
    ----------
    program : str
    extraction, oblique_rotation, orthogonal_rotation : str
        What `analyse` takes if the user names none.
    rotation_options : mapping
        By rotation, the options that give that program's result.
    """

    program: str
    extraction: str
    oblique_rotation: str
    orthogonal_rotation: str
    rotation_options: Mapping[str, Mapping[str, Any]]


SPSS = Preset(
    "SPSS",
    "pa",
    "promax",
    "varimax",
    {
        "promax": {"variant": "spss"},
        **{name: {"normalize": True} for name in ("quartimax", "equamax", "oblimin", "quartimin")},
    },
)
_PRESETS = {"spss": SPSS}


def find_preset(name: Any) -> Preset | None:
    """Return the preset of this name, in any letter case, or None for None."""
    if name is None:
        return None
    word = name.lower() if isinstance(name, str) else name
    return _PRESETS[check_choice("The preset", word, list(_PRESETS))]
