"""Check results as text, plain data, JUnit XML and Markdown."""

from __future__ import annotations

import re
from collections.abc import Mapping, Sequence
from dataclasses import asdict, replace
from typing import Any
from xml.etree import ElementTree

from ..core.encoder_names import by_encoder
from ..report.text_tables import printable
from .rules import Outcome
from .runner import ScaleResult
from .state.comparison import item_changes


def remarks(result: ScaleResult) -> list[str]:
    """Return what is reported besides the rules: changes, drafted items and notes."""
    lines = item_changes(result.reworded, result.added, result.removed) + result.other_changes
    lines += [f"Drafted, with no data yet: {n}{_vetted(row)}" for n, row in result.drafts.items()]
    return [printable(line) for line in lines + result.notes]


def _vetted(draft: Mapping[str, Any]) -> str:
    if draft.get("concern"):
        return f", which {draft['concern']}"
    if draft.get("nearest_scale"):
        return f", which is nearest to the scale {draft['nearest_scale']} ({draft['clarity']})"
    return f", which is nearest to {draft['nearest_item']}" if draft else ""


def failure(outcome: Outcome, result: ScaleResult) -> str:
    """Return all that there is to say of a failed rule."""
    return "\n".join([*map(printable, [outcome.headline, *outcome.details]), *remarks(result)])


def text(results: Sequence[ScaleResult]) -> str:
    """Return the report for a terminal, in which a plain pass is only counted."""
    return "\n".join("\n  ".join(map(printable, _lines(result))) for result in results)


def _lines(result: ScaleResult) -> list[str]:
    failed = [outcome for outcome in result.outcomes if not outcome.passed]
    passed = [outcome for outcome in result.outcomes if outcome.passed]
    weak = [outcome for outcome in passed if outcome.qualified]
    total = len(result.outcomes)
    count = f"{len(passed)} of {total} {'rule' if total == 1 else 'rules'} passed"
    lines = [f"{result.name}: {_verdict(result.passed)}, omega {_omega(result)}; {count}"]
    lines.append(result.data)
    for outcome in failed:
        lines += [f"FAIL  {outcome.headline}", *(f"      {line}" for line in outcome.details)]
    if failed and (plain := [outcome.rule for outcome in passed if outcome not in weak]):
        lines.append(f"PASS  {', '.join(plain)}")
    lines += [f"PASS  {outcome.headline}" for outcome in weak]
    lines += dict.fromkeys(f"WARN  {w}" for outcome in result.outcomes for w in outcome.warnings)
    notes = [note for note in result.notes if failed or note not in result.routine_notes]
    return lines + remarks(replace(result, notes=notes))


def plain_data(results: Sequence[ScaleResult]) -> dict[str, Any]:
    """Return the report for JSON."""
    scales = [{"passed": result.passed, **asdict(result)} for result in results]
    for scale in scales:
        del scale["routine_notes"]  # They are among the notes.
    return {"passed": all(result.passed for result in results), "scales": scales}


def junit(results: Sequence[ScaleResult]) -> bytes:
    """Return a test suite for each scale, with a test case for each rule."""
    root = ElementTree.Element("testsuites", name="priorimax")
    for result in results:
        failures = sum(not outcome.passed for outcome in result.outcomes)
        counts = {"tests": str(len(result.outcomes)), "failures": str(failures), "errors": "0"}
        suite = ElementTree.SubElement(root, "testsuite", counts, name=result.name)
        for outcome in result.outcomes:
            case = ElementTree.SubElement(
                suite, "testcase", classname=result.name, name=outcome.rule
            )
            message = printable(outcome.message)
            if outcome.passed:
                ElementTree.SubElement(case, "system-out").text = message
            else:
                element = ElementTree.SubElement(case, "failure", message=message)
                element.text = failure(outcome, result)
        ElementTree.SubElement(suite, "system-out").text = "\n".join(remarks(result))
    ElementTree.indent(root)
    return ElementTree.tostring(root, "utf-8", xml_declaration=True) + b"\n"


def markdown(results: Sequence[ScaleResult]) -> str:
    """Return a job summary."""
    blocks = []
    for result in results:
        rows = [f"| {_verdict(o.passed)} | {_literal(o.message)} |" for o in result.outcomes]
        heading = f"{result.name}: {_verdict(result.passed)}, ω = {_omega(result)}"
        blocks += [
            f"### {_literal(heading)}",
            result.data,
            "\n".join(["| Result | Rule |", "| --- | --- |", *rows]),
            "\n".join(f"- {_literal(line)}" for line in remarks(result)),
        ]
    return "\n\n".join(block for block in blocks if block) + "\n"


def _omega(result: ScaleResult) -> str:
    return printable(f"{result.omega:.4f}{by_encoder(result.encoder)}")


def _verdict(passed: bool) -> str:
    return "PASS" if passed else "FAIL"


def _literal(text: str) -> str:
    """Keep text from being read as Markdown or HTML. An underscore within a word is harmless."""
    special = r"[\\`*\[\]<>|&~$@#]|(?<![^\W_])_|_(?![^\W_])|:(?=//)"
    return re.sub(special, lambda found: f"&#{ord(found[0])};", printable(text))
