"""Every choice that a user can make between a file of answers and a rotated solution.

An option is declared once, here. Its flag, its key in scale.toml and its keyword are named after
its field, unless `core.spelling` has another name. This module imports no NumPy, as ``--help``
reads it.
"""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, fields
from typing import Any

from ..core.errors import InputError, check_choice, check_flag, suggestion, warn
from ..core.keywords import renamed
from ..core.presets import find_preset
from ..core.spelling import FLAG_NAMES, SWITCHES

NO_ROTATION = "none"
COHERENCE = "coherence"


@dataclass(frozen=True)
class Option:
    """How a setting is spelled outside Python.

    Attributes
    ----------
    group : {"items and prior", "responses", "extraction", "rotation"}
    flag, key : str
        Its spelling on the command line, and in scale.toml.
    kind : type
        What the user types: ``bool``, ``int``, ``float``, ``str`` or ``list``.
    help : str
    switch : tuple, optional
        The setting's values for false and for true, if the user's ``bool`` stands for others.
    word : str, optional
        A word that may stand in place of a number.
    """

    group: str
    flag: str
    key: str
    kind: type
    help: str
    switch: tuple[str, str] | None = None
    word: str | None = None

    def value(self, typed: Any) -> Any:
        """Return the setting's value for what the user typed."""
        return self.switch[bool(typed)] if self.switch else typed


def _option(default: Any, group: str, kind: type, help: str) -> Any:
    return field(default=default, metadata={"group": group, "kind": kind, "help": help})


def _spelled(name: str, group: str, kind: type, help: str) -> Option:
    flag_name = FLAG_NAMES.get(name, name)
    key = "h" if name == "h" else flag_name  # As in the first scale files.
    flag, word = f"--{flag_name.replace('_', '-')}", COHERENCE if name == "n_factors" else None
    return Option(group, flag, key, kind, help, SWITCHES.get(name), word)


PRIOR, RESPONSES, EXTRACTION, ROTATION = "items and prior", "responses", "extraction", "rotation"


@dataclass(frozen=True, kw_only=True)
class Settings:
    """The choices behind a solution. The defaults are the paper's. `analyse` describes each."""

    encoder: Any = _option(
        None,
        PRIOR,
        str,
        "mpnet, multilingual, use, or a sentence-transformers model or folder (default: in analyse "
        "and items, mpnet for English and multilingual for other languages; elsewhere use)",
    )
    centre: bool = _option(False, PRIOR, bool, "take out what all the texts share")
    encoding: str | None = _option(
        None, PRIOR, str, "for files that are not Unicode, such as cp1251"
    )
    h: float = _option(0.5, PRIOR, float, "h in omega (default: 0.5)")

    missing: Sequence[object] = _option(
        (), RESPONSES, list, "a code or word that means no answer; repeatable"
    )
    answers: Sequence[str] = _option(
        (),
        RESPONSES,
        list,
        "the answers from lowest to highest: 'never,often,always' or 1,2,3,4,5",
    )
    recoded: bool | None = _option(
        None, RESPONSES, bool, "the reverse-keyed answers were turned round beforehand, or were not"
    )
    battery: str | None = _option(
        None, RESPONSES, str, "which set of questions to take, where a file has several"
    )
    strict: bool = _option(
        False, RESPONSES, bool, "stop, with exit status 2, if any column is doubtful"
    )
    id: str | None = _option(
        None, RESPONSES, str, "the column of respondents' IDs, to go beside the scores"
    )
    drop: Sequence[object] = _option(
        (), RESPONSES, list, "items to leave out, as Q1,Q5; repeatable"
    )
    correlation: str = _option(
        "pearson",
        RESPONSES,
        str,
        "pearson (the default) or polychoric; also says which a given matrix holds",
    )
    correct: float = _option(
        0.5, RESPONSES, float, "added to empty polychoric cells (default: 0.5)"
    )
    rows: str = _option(
        "complete",
        RESPONSES,
        bool,
        "use every answered pair, not only complete rows",
    )
    n_observations: int | None = _option(
        None, RESPONSES, int, "the respondents behind a correlation matrix"
    )

    preset: str | None = _option(None, EXTRACTION, str, "spss: extract and rotate as SPSS does")
    n_factors: int | str | None = _option(
        None,
        EXTRACTION,
        int,
        "a number, or coherence (default: the key's scales, else parallel analysis)",
    )
    extraction: str = _option(
        "minres",
        EXTRACTION,
        str,
        "minres (the default), ml, pa (principal axes) or pca (components)",
    )
    assisted: bool = _option(
        False, EXTRACTION, bool, "let the wording steady a small sample's correlations"
    )

    rotation: str = _option(
        "priorimax", ROTATION, str, "default: promax_equamax; in rotate, priorimax"
    )
    oblique: bool | None = _option(
        None, ROTATION, bool, "let the factors of priorimax or target correlate"
    )
    normalize: bool | None = _option(
        None, ROTATION, bool, "Kaiser normalisation in a classical rotation"
    )
    weight: float | None = _option(
        None, ROTATION, float, "the prior's weight in priorimax_simple, 0 to 1"
    )
    gamma: float | None = _option(None, ROTATION, float, "of oblimin; SPSS's delta")
    kappa: float | None = _option(None, ROTATION, float, "of Crawford-Ferguson rotations")
    delta: float | None = _option(None, ROTATION, float, "of geomin; Mplus's epsilon")
    power: float | None = _option(None, ROTATION, float, "of promax; SPSS's kappa")
    n_starts: int | None = _option(None, ROTATION, int, "starts of the search")
    random_state: Any = _option(None, ROTATION, int, "of starts and resamples (default: 0)")
    rotation_kwargs: Mapping[str, Any] = field(default_factory=dict)
    # Whether the user named the kind of correlation, which a given matrix cannot show by itself.
    correlation_declared: bool = False
    # Whether no encoder means the best one for the texts' language, and not the paper's.
    recommends_encoder: bool = False
    # A column of groups to read beside the answers.
    group: str | None = None
    # Whether a prior is made from any item texts.
    needs_prior: bool = True

    def __post_init__(self) -> None:
        check_choice("The correlation", self.correlation, ("pearson", "polychoric"))
        check_choice("rows", self.rows, ("complete", "pairwise"))
        if isinstance(self.n_factors, str) and self.n_factors != COHERENCE:
            raise InputError(
                f"factors or n_factors must be a whole number or {COHERENCE!r}; got "
                f"{self.n_factors!r}.",
                "factors",
            )
        check_flag("centre", self.centre)
        check_flag("strict", self.strict)
        check_flag("assisted", self.assisted)
        check_flag("oblique", self.oblique or False)
        check_flag("recoded", False if self.recoded is None else self.recoded)
        if not isinstance(self.drop, str | int | float):
            object.__setattr__(self, "drop", tuple(self.drop))
        if "prior" in self.rotation_kwargs:
            raise InputError("Pass the prior as prior=, and not in rotation_kwargs.")
        for name in ("missing", "answers", "drop"):
            if isinstance(value := getattr(self, name), str | int | float):
                object.__setattr__(self, name, [value])

    @classmethod
    def of(cls, **given: Any) -> Settings:
        """Return the settings for a caller's keyword arguments, in which None means the default.

        A setting may also come inside ``rotation_kwargs``, as ``h`` and ``oblique`` often do.
        """
        known = [*OPTIONS, "rotation_kwargs"]
        for name in given.keys() - set(known):
            close = suggestion(name, (FLAG_NAMES.get(own, own) for own in known))
            raise InputError(f"There is no option {name!r}.{close}", name)
        chosen = {name: value for name, value in given.items() if value is not None}
        if not isinstance(extra := chosen.pop("rotation_kwargs", {}), Mapping):
            raise InputError(f"rotation_kwargs must be a dict; got {extra!r}.", "rotation_kwargs")
        extra = renamed(extra, {"h": FLAG_NAMES["h"]})
        for name in extra.keys() & {"h", "random_state", *_FOR_THE_ROTATION}:
            if name in chosen:
                raise InputError(f"{name} was given twice. Drop it from rotation_kwargs.")
            chosen[name] = extra.pop(name)
        if preset := find_preset(chosen.get("preset")):
            chosen.setdefault("extraction", preset.extraction)
        return cls(**chosen, rotation_kwargs=extra, correlation_declared="correlation" in chosen)

    @property
    def seed(self) -> Any:
        """The seed of the random starts, permutations and resamples."""
        return 0 if self.random_state is None else self.random_state

    def warn_if_for_files(self) -> None:
        """Say which settings have no effect on a function that takes numbers, and reads no file."""
        if given := [name for name in _FOR_FILES if getattr(self, name)]:
            warn(
                f"{' and '.join(given)} had no effect, since this function takes the answers as "
                "numbers. Put NaN for a missing answer, or use analyse."
            )

    def rotation_options(self) -> dict[str, Any]:
        """Return the options that the user gave for the rotation, apart from the seed."""
        given = {name: getattr(self, name) for name in _FOR_THE_ROTATION}
        return {n: value for n, value in given.items() if value is not None} | {
            **self.rotation_kwargs
        }


OPTIONS = {f.name: _spelled(f.name, **f.metadata) for f in fields(Settings) if f.metadata}
# Each setting's annotation, for the signatures of the functions that take them all.
KEYWORDS = {
    f.name: str(f.type) for f in fields(Settings) if f.metadata or f.name == "rotation_kwargs"
}

_FOR_FILES = ("encoding", "missing", "answers", "recoded", "battery", "strict", "id", "drop")
KEYWORDS_FOR_NUMBERS = {name: kind for name, kind in KEYWORDS.items() if name not in _FOR_FILES}

_FOR_THE_ROTATION = [
    name
    for name, option in OPTIONS.items()
    if option.group == ROTATION and name not in ("rotation", "random_state")
]
