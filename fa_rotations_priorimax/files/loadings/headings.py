"""The headings of printed text, where only spaces part them, and the numbers under each."""

from __future__ import annotations

import re
from itertools import pairwise

from .document import Token
from .numerals import has_decimal
from .terms import factor_number, is_companion, words

# How many characters a heading may stand beside its numbers, as jamovi's do.
_NEARBY = 3


def whole_headings(header: list[Token], width: int) -> list[Token]:
    """Join the words of headings such as "Factor 1" and "Positive affect"."""

    def joined(belongs: list[bool]) -> list[Token]:
        headings = header[:1]
        for token, goes_on in zip(header[1:], belongs, strict=True):
            last = headings.pop() if goes_on else None
            headings.append(
                Token(f"{last.text} {token.text}", last.start, token.end) if last else token
            )
        return headings

    close = [right.start - left.end == 1 for left, right in pairwise(header)]
    numbers = [
        right.start - left.end <= 2
        and right.text.isdigit()
        and bool(words("heading.factor_word").fullmatch(left.text))
        for left, right in pairwise(header)
    ]
    # In "Component 1 2 3" the first word heads the labels.
    if any(numbers) and sum(numbers) == sum(token.text.isdigit() for token in header):
        return joined(numbers)
    phrases = joined(close)
    is_named = any(factor_number(token.text) is not None for token in header)
    return phrases if len(phrases) - width in (0, 1) and not is_named and width else header


def over_one_stack(header: list[Token], stacks: list[list[Token]]) -> list[Token]:
    """Join the words of a name such as "Low mood", which R parts from the next by one space too."""
    spans = [_span(stack) for stack in stacks]
    headings: list[Token] = []
    for token in reversed(header):
        pair = [token.text, *(heading.text for heading in headings[:1])]
        is_own = any(is_companion(t) or (factor_number(t) and not t.isdigit()) for t in pair)
        is_own = is_own or factor_number(token.text) is not None
        if headings and headings[0].start - token.end == 1 and not is_own:
            under = {span for span in spans if span.overlaps(token)}
            if all(map(headings[0].overlaps, under)):
                headings[0] = Token(
                    f"{token.text} {headings[0].text}", token.start, headings[0].end
                )
                continue
        headings.insert(0, token)
    return headings if len(headings) >= len(stacks) and all(map(is_straight, stacks)) else header


def _span(stack: list[Token]) -> Token:
    return Token("", stack[0].start, max(token.end for token in stack))


def stacks_of(rows: list[list[Token]], header: list[Token]) -> list[list[Token]]:
    """Return the groups of numbers that stand over one another, from left to right."""
    left = header[0].start - _NEARBY if header else 0
    figures = (t for row in rows for t in row[1:] if t.end > left and has_decimal([t]))
    stacks: list[list[Token]] = []
    right = -1
    for token in sorted(figures, key=lambda token: token.start):
        if token.start >= right:
            stacks.append([])
        stacks[-1].append(token)
        right = max(right, token.end)
    return stacks


def is_straight(stack: list[Token]) -> bool:
    points = {token.start + len(re.split("[.,]", token.text)[0]) for token in stack}
    return 1 in (len(points), len({t.start for t in stack}), len({t.end for t in stack}))


def widened(header: list[Token], stacks: list[list[Token]]) -> list[Token]:
    """Stretch each heading over the one stack of numbers that begins just beside it."""
    spans = [_span(stack) for stack in stacks]
    free = [span for span in spans if not any(map(span.overlaps, header))]
    wider = []
    for heading in header:
        own = [span for span in spans if span.overlaps(heading)]
        own = own or [span for span in free if 0 <= span.start - heading.end <= _NEARBY]
        fits = len(own) == 1 and sum(map(own[0].overlaps, header)) <= 1
        wider.append(heading._replace(end=max(heading.end, own[0].end)) if fits else heading)
    return wider
