"""lavaan's ``summary(fit, standardized = TRUE)`` of a confirmatory model or ESEM."""

from __future__ import annotations

import re
from collections.abc import Iterator

from ....core.errors import InputError
from ..candidate import Candidate, Remedies
from ..document import Document
from ..numerals import has_decimal
from . import r
from .parameters import Model

_PART = r"(Latent Variables|Covariances|Regressions|Variances|[A-Z][\w -]+):$"
_GROUP = r"((?:Group|Level) \d+ \[.*\]):$"
_END = rf"{r.NEXT_OUTPUT}|lavaan \(?\d|{_GROUP}"
_REMEDIES = Remedies(phi="keep the part 'Covariances' in the file")
# lavaan shortens names, but to no fewer letters than this.
_SHORTEST = 7
_OPERATORS = {"latent variables": "=~", "covariances": "~~", "regressions": "~", "variances": "~~"}


def find(document: Document) -> Iterator[Candidate]:
    """Yield each group's standardised solution."""
    for line, stop, _ in document.sections(r"Latent Variables:$"):
        stop = document.until(_END, line + 1, stop)
        group = document.last(_GROUP, line - 4, line)
        # Before lavaan 0.5-19, one header stood above all the parts.
        header = document.first(r".*\bStd\.all\b", line - 3, stop)
        if header is None:
            error = InputError(
                "lavaan's estimates are not standardised. Use summary(fit, standardized = TRUE)."
            )
            yield Candidate(r.NAME, line, error)
            continue
        from_end = document.lines[header].split()[::-1].index("Std.all") + 1
        model = Model(line, stop)
        for start, end, part in document.sections(_PART, line, stop):
            if operator := _OPERATORS.get(part[1].lower()):
                model.end = _read_part(document, range(start + 1, end), operator, from_end, model)
        yield model.candidate(group[1] if group else r.NAME, _REMEDIES)


def _read_part(document: Document, lines: range, operator: str, from_end: int, model: Model) -> int:
    """Add one part's parameters to a model, and return the line after them."""
    pairs: list[tuple[str, str]] = []
    cells: list[str] = []
    left, is_wrapped, end = None, False, lines.start
    for line in lines:
        words = document.lines[line].split()
        if len(words) > 1 and words[1] == operator:
            left = words[0]
        elif "Estimate" in words or (
            words and words[0].startswith(("Std.", "ci.", "P(>", "z-value"))
        ):
            # Columns that do not fit the page follow below, with no names.
            is_wrapped, cells = bool(pairs), []
        elif has_decimal(document.tokens[line][-1:]) and (is_wrapped or len(words) > 1):
            pairs += [] if is_wrapped else [(left or words[0], words[0])]
            cells.append(words[-min(from_end, len(words))])
            end = line + 1
        elif words and not is_wrapped and re.fullmatch(r"\S+ .*\bNA", document.lines[line]):
            pairs.append((left or words[0], words[0]))
            cells.append("NA")
        elif words:
            break
    if len(cells) != len(pairs):
        model.fault = "a wrapped part of lavaan's summary is cut off. Set options(width = 200)."
    factors = [factor for factor, _ in model.loadings] or [name for name, _ in pairs]
    items = {item for _, item in model.loadings}
    # A factor that has an item among its indicators has no factors among them.
    first_order = {f for f, name in pairs if _in_full(name, factors) not in set(factors) - {f}}
    for pair, cell in zip(pairs, cells, strict=False):
        first, second = (name.removeprefix(".") for name in pair)
        if operator != "=~" or first not in first_order:
            first, second = (n if n in items else _in_full(n, factors) for n in (first, second))
        model.add(first, operator, second, cell)
    return end


def _in_full(name: str, factors: list[str]) -> str:
    """Return the factor whose name lavaan has shortened so, by leaving letters out."""
    fits = re.compile(".*?".join(map(re.escape, name))).match
    longer = {factor for factor in factors if len(factor) > len(name) >= _SHORTEST and fits(factor)}
    return longer.pop() if len(longer) == 1 and name not in factors else name
