"""Scale files: ``scale.toml``, or ``[tool.priorimax]`` in ``pyproject.toml``."""

from __future__ import annotations

import math
import re
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from importlib.resources import files
from pathlib import Path
from typing import Any

from ..core.errors import InputError, listing, suggestion
from ..core.spelling import as_keys_of, respelled
from ..pipeline.settings import EXTRACTION, OPTIONS, RESPONSES, Settings
from ..tables.text import existing, read_text
from ..tables.writing import check_free, write_files
from .locating import FILE_NAME, SOURCES, locate, tomllib
from .rules import RULES, in_force
from .state.scale_spec import PERMUTATIONS, ScaleSpec

FORMAT_VERSION = 1

_PATHS = (*SOURCES, "items", "prior", "phi", "baseline")
_READING_LOADINGS = ("orthogonal", "blanks_as_zero")
_RATES = ("false_alarm_rate", "key_false_alarm_rate")
_SHARES = {*_RATES, *(name for name, rule in RULES.items() if rule.kind is float)}
# A scale's seed is that of its permutations alone, so that changing it leaves ω as it is.
_SETTINGS = {option.key: name for name, option in OPTIONS.items() if option.key != "seed"}
# The first scale files had h, which baselines still record.
_SYNONYMS = {"tau_weight": "h"}
KEYS: dict[str, type] = {
    **dict.fromkeys(_PATHS, str),
    **{option.key: option.kind for option in OPTIONS.values()},
    "tau_weight": float,
    "entailment_model": str,
    "translations": dict,
    **dict.fromkeys((*_READING_LOADINGS, "item_rules"), bool),
    "permutations": int,
    **dict.fromkeys(_RATES, float),
    **{name: rule.kind for name, rule in RULES.items() if rule.kind},
}
# Keys that would be ignored with some sources of data, and the sources that they go with.
_ONLY_WITH = {
    **{option.key: SOURCES[:1] for option in OPTIONS.values() if option.group == RESPONSES},
    **{option.key: SOURCES[:2] for option in OPTIONS.values() if option.group == EXTRACTION},
    **dict.fromkeys(("factors", "sample_size", "recoded"), SOURCES),
    "drop": SOURCES[:2],
    **dict.fromkeys(("phi", *_READING_LOADINGS), SOURCES[2:]),
}
_KINDS = {
    str: "text in quotes",
    int: "a whole number",
    float: "a number",
    bool: "true or false",
    list: "a list",
    dict: 'a table of files, such as { de = "items.de.csv" }',
}


@dataclass(frozen=True)
class Scale(ScaleSpec):
    """One scale of a scale file, as `load` returns it."""

    def rules(self) -> dict[str, float]:
        """Return the rules in force and their limits, the defaults included."""
        return in_force(self)


def load(path: Path | None = None, names: Sequence[str] | None = None) -> list[Scale]:
    """Return the scales of a file, or of the usual file in a folder; all, or those named."""
    path = locate(path) if path is None or path.is_dir() else existing(path)
    try:
        with respelled("", "encoding"):
            document = tomllib.loads(read_text(path))
    except tomllib.TOMLDecodeError as error:
        raise InputError(f"{path} is not valid TOML: {error}.") from error
    if path.name == "pyproject.toml" or "tool" in document:
        tool = document.get("tool")
        document = tool.get("priorimax", {}) if isinstance(tool, dict) else {}
    tables = _scale_tables(document, path)
    for name in names or ():
        _check_known(name, list(tables), f"{path}: there is no scale")
    return [_scale(name, tables[name], path) for name in dict.fromkeys(names or tables)]


def write_starter(path: Path) -> Path:
    """Write a commented scale file, unless there is one."""
    path = path / FILE_NAME if path.is_dir() else path
    text = files(__package__).joinpath("starter.toml").read_text("utf-8")
    if path.name == "pyproject.toml":
        text = text.replace("version =", "[tool.priorimax]\nversion =")
        text = text.replace("[scales.", "[tool.priorimax.scales.")
    write_files({path: text}, lambda: check_free([path], "Edit it, or name another file."))
    return path


def _scale_tables(document: Any, path: Path) -> dict[str, Any]:
    if not isinstance(document, dict):
        raise InputError(f"{path}: tool.priorimax must be a table.")
    version = document.get("version", FORMAT_VERSION)
    if version != FORMAT_VERSION:
        raise InputError(
            f"{path} has version = {version!r}, and this release reads version {FORMAT_VERSION}. "
            "Upgrade fa-rotations-priorimax."
        )
    for key in document:
        if key in KEYS:
            raise InputError(f"{path}: {key} belongs in a scale's table, under [scales.NAME].")
        _check_known(key, ["scales", "version"], f"{path}: unknown key")
    tables = document.get("scales")
    if not (
        isinstance(tables, dict) and tables and all(isinstance(t, dict) for t in tables.values())
    ):
        raise InputError(
            f"{path} describes no scale. Add a table [scales.NAME], which in pyproject.toml is "
            "[tool.priorimax.scales.NAME], as in the file that "
            "`priorimax check --init example.toml` writes."
        )
    return tables


def _scale(name: str, table: dict[str, Any], path: Path) -> Scale:
    where = f"{path}, scale {name}"
    if not re.fullmatch(r"\w[\w .-]*", name):
        raise InputError(f"{where}: name it with letters, digits, spaces, dots and hyphens.")
    given = {key: _checked(key, value, where) for key, value in table.items()}
    _check_together(given, where)
    _check_wording_keys(given, where)
    given = {_SYNONYMS.get(key, key): value for key, value in given.items()}
    given["names_baseline"] = "baseline" in given
    given.setdefault("baseline", f"{name}.baseline.json")
    given |= {key: path.parent / given[key] for key in _PATHS if key in given}
    given["translations"] = {k: path.parent / v for k, v in given.get("translations", {}).items()}
    for key in given.keys() & {"encoder", "entailment_model"}:
        is_folder = any((path.parent / given[key]).glob("*.json"))
        if is_folder or (key == "entailment_model" and given[key].startswith(".")):
            given[key] = str((path.parent / given[key]).resolve())
    limits = {key: given.pop(key) for key in RULES if key in given}
    chosen = {n: OPTIONS[n].value(given.pop(key)) for key, n in _SETTINGS.items() if key in given}
    try:
        scale = Scale(
            name, file_name=path.name, limits=limits, settings=Settings.of(**chosen), **given
        )
    except ValueError as error:
        raise InputError(f"{where}: {error}", getattr(error, "setting", None)) from error
    count = PERMUTATIONS if scale.permutations is None else scale.permutations
    for rule, limit in scale.rules().items():
        if rule.endswith("_p") and limit < 1 / (count + 1):
            raise InputError(
                f"{where}: {count} permutations cannot give a p as small as {rule}. "
                "Raise permutations."
            )
    return scale


def _check_together(given: dict[str, Any], where: str) -> None:
    sources = [key for key in SOURCES if key in given]
    if len(sources) != 1:
        raise InputError(f"{where}: give exactly one of {listing(SOURCES)}; got {len(sources)}.")
    if "items" not in given and "prior" not in given:
        raise InputError(f"{where}: give items, the file of item texts, or a prior file.")
    for key, allowed in _ONLY_WITH.items():
        if key in given and sources[0] not in allowed:
            raise InputError(f"{where}: {key} does not apply to {sources[0]}. Remove it.")
    for key, other in _SYNONYMS.items():
        if key in given and other in given:
            raise InputError(f"{where}: {key} and {other} are one setting. Give it once.")
    for key in _RATES:
        if given.get(key) in (0, 1):
            raise InputError(f"{where}: {key} must lie between 0 and 1, such as 0.05.")


def _check_wording_keys(given: dict[str, Any], where: str) -> None:
    for key in given.keys() & {"translations", "entailment_model"}:
        if "items" not in given or not given[key]:
            raise InputError(f"{where}: {key} needs items, the file of item texts, and a value.")
    if "entailment_model" in given and given.get("item_rules") is False:
        raise InputError(f"{where}: entailment_model is for the rules by item, which are off.")


def _checked(key: str, value: Any, where: str) -> Any:
    _check_known(key, list(KEYS), f"{where}: unknown key")
    kind, word = KEYS[key], OPTIONS[_SETTINGS[key]].word if key in _SETTINGS else None
    if value == word:
        return value
    if kind is list:
        value = value if isinstance(value, list) else [value]
        fits = all(type(code) in (int, float, str) for code in value)
    elif kind is dict:
        fits = isinstance(value, dict) and all(isinstance(file, str) for file in value.values())
    elif kind is float:
        fits = type(value) in (int, float) and math.isfinite(value)
        fits = fits and (key not in _SHARES or 0 <= value <= 1)
    else:
        fits = type(value) is kind and not (isinstance(value, int) and value < 0)
    if not fits:
        expected = _KINDS[kind] + " from 0 to 1" * (key in _SHARES) + f' or "{word}"' * bool(word)
        raise InputError(f"{where}: {key} must be {expected}; got {value!r}.")
    return value


def _check_known(word: str, known: list[str], problem: str) -> None:
    if word not in known:
        hint = suggestion(word, known) or f" The choices are: {listing(known, most=60)}."
        raise InputError(f"{problem} {word!r}.{hint}")


@contextmanager
def speaking_of(scale: ScaleSpec) -> Iterator[None]:
    """Name the scale in errors, and its file's keys in errors and warnings."""
    try:
        with as_keys_of(scale.file_name), respelled("", *([] if scale.responses else ["battery"])):
            yield
    except ValueError as error:
        raise InputError(f"Scale {scale.name}: {error}", getattr(error, "setting", None)) from error
