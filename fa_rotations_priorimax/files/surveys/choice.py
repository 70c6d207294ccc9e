"""Choosing the items' columns where the user has listed none."""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np

from ...core.arrays import Array
from ...core.errors import quiet
from ...pipeline.settings import Settings
from ...tables.columns import Column, Sheet
from . import misfits
from .answers import Coder
from .batteries import choose_battery, contenders
from .doubts import DoubtfulColumn
from .eligibility import could_be_item
from .ends import MOST_STEPS, USUAL_CODES
from .grouping import find_batteries
from .missing import MissingCodes
from .questions import Question
from .structure import TakenColumns

_SAMPLED_ROWS = 2000


@dataclass(frozen=True)
class Choice:
    """The places of the columns that were taken, and the doubtful columns by their places."""

    places: list[int]
    doubts: dict[int, DoubtfulColumn]


def choose(
    sheet: Sheet,
    questions: list[Question],
    candidates: list[int],
    settings: Settings,
    notes: list[str],
) -> Choice:
    """Take one battery from among the candidates, or all of a frame that holds nothing else."""
    settled = set(range(len(questions))) - set(candidates)
    missing = MissingCodes(settings.missing)
    answered = [replace(q, column=missing.blanked(q.column)) for q in questions]
    is_whole = not sheet.in_file and all(could_be_item(questions[k]) for k in candidates)
    if settings.battery is None and is_whole and _alike([sheet.columns[k] for k in candidates]):
        runs = [candidates]
    else:
        # The numbers that the user sees and gives are those of the file as it stands.
        batteries = find_batteries(questions)
        if settings.missing and settings.battery is None:
            main = contenders(find_batteries(answered))
            batteries = main if len(main) == 1 else batteries
        chosen = choose_battery(batteries, settings.battery, sheet.source, notes)
        runs = [[k for k in battery.members if k not in settled] for battery in chosen]
        if settings.battery is not None:
            settled |= {k for battery in batteries for k in battery.members}
    places = sorted(k for run in runs for k in run)
    sample = sheet.take(slice(None, None, 1 + len(sheet) // _SAMPLED_ROWS))
    answers = _answers(sample, places, settings)

    def goes_with(place: int, others: list[int]) -> bool:
        chosen = np.isin(places, [k for k in others if k != place])
        return misfits.goes_with(_answers(sample, [place], settings), answers[:, chosen])

    found = [(places[k], reason) for k, reason in misfits.misfits(answers)]
    for run in runs:
        found += TakenColumns(answered, run, goes_with).doubts({*settled, *places})
    reasons: dict[int, list[str]] = {}
    for k, reason in dict.fromkeys(found):
        reasons.setdefault(k, []).append(reason)
    doubtful = {
        k: DoubtfulColumn(questions[k].heading, questions[k].text, k in places, " ".join(own))
        for k, own in sorted(reasons.items())
    }
    return Choice(places, doubtful)


def _answers(sample: Sheet, places: list[int], settings: Settings) -> Array:
    """Return the columns as numbers, which are all NaN if their answers have no known order."""
    coder = Coder(sample, MissingCodes([*settings.missing, *USUAL_CODES]), settings.answers)
    try:
        with quiet():
            return coder.code({str(k): sample.columns[k] for k in places}, [])
    except ValueError:
        return np.full((len(sample), len(places)), np.nan)


def _alike(columns: list[Column]) -> bool:
    """Whether all columns are numeric, with no few measurements, such as scores, among ratings."""
    measured = np.mean([np.count_nonzero(c.counts) > MOST_STEPS + 2 for c in columns])
    return all(c.ordered or not c.words for c in columns) and not 0 < measured < 1 / 4
