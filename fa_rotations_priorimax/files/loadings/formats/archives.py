"""JASP's and jamovi's own files: ZIP archives that hold their results as a web page."""

from __future__ import annotations

import zipfile
from pathlib import Path

from ....core.errors import InputError

_EXPORT = {
    ".jasp": "Open it in JASP, and choose ☰ > Export Results, as HTML.",
    ".omv": "Open it in jamovi, and choose ☰ > Export, with the type Web Page.",
}
_RESULTS = "index.html"


def is_archive(path: Path) -> bool:
    """Whether a file's ending is JASP's or jamovi's."""
    return path.suffix.lower() in _EXPORT


def results(path: Path, max_bytes: int) -> str:
    """Return the page of results. The data beside it are not unpacked."""
    remedy = _EXPORT[path.suffix.lower()]
    try:
        with zipfile.ZipFile(path) as archive, archive.open(_RESULTS) as member:
            fits = archive.getinfo(_RESULTS).file_size <= max_bytes
            page = member.read(max_bytes) if fits else None
    except KeyError as error:
        raise InputError(f"{path} holds no results. {remedy}") from error
    except Exception as error:  # A damaged archive fails in many ways.
        raise InputError(f"{path} is damaged ({error}). {remedy}") from error
    if page is None:
        raise InputError(
            f"The results in {path} are over {max_bytes // 10**6} MB. Save a copy with only the "
            "factor analysis."
        )
    return page.decode("utf-8", errors="replace")
