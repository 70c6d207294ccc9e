"""Which columns may be chosen as items: no IDs, timers, coordinates, totals or demographics."""

from __future__ import annotations

import re
from functools import cache

import numpy as np

from .ends import MOST_STEPS
from .header_rows import PLATFORMS
from .missing import is_non_answer
from .orders import usual_order
from .questions import Question
from .vocabulary import is_first_person, is_listed, is_prose, pattern, plain

# A heading of no more words than this names a topic; a longer one is a sentence.
TOPIC_WORDS = 4
# In raw REDCap data, each form ends with a status that is coded 0 to 2.
_REDCAP = re.compile(r"redcap_\w+|[a-z\d_]+_complete")


def could_be_item(question: Question) -> bool:
    """Whether a column may be taken as an item when the user has listed none."""
    return not (is_platforms_own(question) or why_no_item(question))


def why_no_item(question: Question) -> str:
    """Return what the word lists have against a column's heading, or ""."""
    column = question.column
    if is_listed("attention_checks", question.text):
        return "it reads like an attention check"
    if question.stem:  # A grid may well ask about "Time" or "Income".
        headings = [question.text] * (len(question.text.split()) > TOPIC_WORDS)
    elif question.family and 2 < np.count_nonzero(column.counts) <= MOST_STEPS:
        headings = []  # SES1 to SES10 ask about self-esteem, and RT_1 to RT_8 about taking risks.
    else:
        headings = [question.text] if is_prose(column.label) else [question.text, column.name]
    if any(map(_is_bookkeeping, headings)):
        return "its heading is like that of an ID, a time or a score"
    if question.stem or not any(map(is_demographic, headings)):
        return ""
    answers = [word for word in column.words.values() if not is_non_answer(word)]
    is_rating = 2 < len(answers) <= MOST_STEPS and usual_order(answers)
    return "" if is_rating else "it reads like a background question"


def is_platforms_own(question: Question) -> bool:
    """Whether a survey platform added a column, or it only counts the rows."""
    column = question.column
    is_own = any(platform.is_own(column) for platform in PLATFORMS)
    return is_own or _counts_rows(question) or bool(_REDCAP.fullmatch(column.name))


def is_demographic(heading: str) -> bool:
    """Whether a heading asks for age, gender, education or the like.

    Examples
    --------
    >>> is_demographic("What is your age?"), is_demographic("I feel young for my age.")
    (True, False)
    """
    text = re.sub(r"(?<=[a-z])\d+\b", "", plain(re.sub(r"\(.*?\)", "", heading)))
    topic, asked = _demographic_patterns()
    if len(text.split()) <= TOPIC_WORDS and topic.search(text):
        return not _is_statement(heading)
    return bool(asked.match(text)) or is_listed("demographic_questions", text)


@cache
def _demographic_patterns() -> tuple[re.Pattern[str], re.Pattern[str]]:
    topic = rf"\b{pattern('demographics')}\b"
    return re.compile(topic), re.compile(rf"{pattern('asking')} (\w+ ){{0,4}}{topic}")


def _is_bookkeeping(heading: str) -> bool:
    return is_listed("bookkeeping", heading) and not _is_statement(heading)


def _is_statement(heading: str) -> bool:
    """Sentences such as "Time flies." and "I keep score" are items, though they have few words."""
    is_short = len(heading.split()) <= TOPIC_WORDS + 1
    ends = is_short and heading.endswith(".") and is_prose(heading)
    return ends or (is_short and is_first_person(heading))


def _counts_rows(question: Question) -> bool:
    """Whether a column counts up from row to row."""
    column = question.column
    if len(column.levels) < max(3 * MOST_STEPS, len(column.codes)):
        return False
    values = column.numbers[column.codes]
    return bool((np.diff(values) > 0).all() and (values == values.round()).all())
