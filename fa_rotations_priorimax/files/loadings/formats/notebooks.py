"""Jupyter notebooks: each cell's code, and the output that is stored with it."""

from __future__ import annotations

import json
from pathlib import Path
from typing import Any

from ....core.errors import InputError
from ..document import Line
from . import pages, printed


def lines(text: str, path: Path) -> list[Line]:
    """Return a notebook's cells as a log would show them."""
    found: list[Line] = []
    try:
        for cell in json.loads(text)["cells"]:
            source = "".join(cell["source"])
            if cell["cell_type"] == "code":
                found += ["", *(f"> {line}" for line in source.splitlines() if line.strip())]
            else:
                found += ["", *printed.lines(source)]
            for output in cell.get("outputs", ()):
                found += _output(output, path)
    except (json.JSONDecodeError, KeyError, TypeError, AttributeError, RecursionError) as error:
        raise InputError(
            f"{path} is not a whole notebook. In Jupyter, choose File > Save and Export Notebook "
            "As > HTML."
        ) from error
    return found


def _output(output: dict[str, Any], path: Path) -> list[Line]:
    data = output.get("data", {})
    page = "".join(data.get("text/html", ""))
    if pages.has_tables(page):
        return pages.lines(page, path)
    return printed.lines("".join(output.get("text", data.get("text/plain", ""))))
