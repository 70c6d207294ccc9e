"""What a file's structure says against a choice of columns.

There is no doubt about one unbroken run of columns with one form of heading and one kind of
answers, if nothing like them is left out beside it.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Collection, Iterator, Sequence
from itertools import groupby, pairwise

from .batteries import LEAST_ITEMS
from .eligibility import TOPIC_WORDS, is_platforms_own, why_no_item
from .missing import is_non_answer
from .orders import identity
from .profiles import SHARP_END, Profile, profile_of
from .questions import NAME, PHRASE, SENTENCE, Question

# A column's place, and the reason to doubt it.
Doubts = Iterator[tuple[int, str]]


class Run:
    """The columns of one battery, among all the questions of a file.

    ``goes_with_items`` tells whether the column at a place correlates with the items.
    """

    def __init__(
        self,
        questions: Sequence[Question],
        places: list[int],
        goes_with_items: Callable[[int], bool],
    ) -> None:
        self._questions, self._places, self._goes_with_items = questions, places, goes_with_items
        self._profiles = [p for k in places if (p := profile_of(k, questions[k]))]
        kinds = Counter(map(_kind, self._profiles))
        self._usual = max(self._profiles, key=lambda p: kinds[_kind(p)], default=None)
        self._form = Counter(questions[k].form for k in places).most_common(1)[0][0]
        self._families = {questions[k].family for k in places} - {""}

    def doubts(self, settled: Collection[int]) -> Doubts:
        """Yield the doubts about these columns, and about any others that are not ``settled``."""
        yield from self._other_headings()
        yield from self._other_answers()
        yield from self._apart()
        yield from self._left_out(settled)

    def _other_headings(self) -> Doubts:
        typical = [k for k in self._places if self._questions[k].form == self._form]
        for k in self._places:
            form = self._questions[k].form
            # A missing full stop, or another form amid the rest, counts only if the data agree.
            is_amid = typical[0] < k < typical[-1] and form != NAME
            is_slight = is_amid or {form, self._form} == {SENTENCE, PHRASE}
            if form != self._form and not (is_slight and self._goes_with_items(k)):
                yield k, f"Its heading is {form}, and the usual item's is {self._form}."

    def _other_answers(self) -> Doubts:
        fractional = [profile.place for profile in self._profiles if profile.holds_fractions]
        is_minor = not self._families and len(self._places) < len(self._questions) / 2
        if is_minor or len(fractional) < len(self._places) / 2:
            yield from ((k, "It holds fractions, as a mean or a weight does.") for k in fractional)
        alike = [profile.place for profile in self._profiles if self._is_alike(profile)]
        if len(alike) <= len(self._places) / 2:
            return
        for is_alike, group in groupby(self._profiles, self._is_alike):
            # One item amid the others may merely be skewed, and a grid has one set of answers.
            others = [p for p in group if not (is_alike or p.question.grid or p.holds_fractions)]
            for profile in others:
                is_amid = alike[0] < profile.place < alike[-1] and len(others) < LEAST_ITEMS
                if not is_amid or _labels(profile):
                    yield profile.place, "Its answers are not those of the usual item."

    def _apart(self) -> Doubts:
        stretches = [self._places[:1]]
        for before, k in pairwise(self._places):
            if any(map(self._is_a_break, range(before + 1, k))):
                stretches.append([])
            stretches[-1].append(k)
        main = max(stretches, key=len)
        families = {self._questions[k].family for k in main} - {""}
        for k in self._places:
            if k not in main and self._questions[k].family not in families:
                yield k, "Other questions stand between it and the main run of items."

    def _left_out(self, settled: Collection[int]) -> Doubts:
        first, last = self._places[0], self._places[-1]
        beside = set(range(first - 1, last + 2))
        # Walking outwards, a doubtful column makes its neighbour one that stands beside the items.
        for k in (*range(first, len(self._questions)), *reversed(range(first))):
            question = self._questions[k]
            if k in settled or not question.column.name or is_platforms_own(question):
                continue
            profile = profile_of(k, question)
            if likeness := self._likeness(k, profile, k in beside):
                beside |= {k - 1, k + 1} if k in beside else set()
                differs = (
                    f"its {'heading differs' if self._is_alike(profile) else 'answers differ'}"
                )
                objection = why_no_item(question) or (differs if profile else "it does not vary")
                yield k, f"It {likeness}, but {objection}."

    def _likeness(self, place: int, profile: Profile | None, is_beside: bool) -> str:
        question, is_amid = self._questions[place], self._places[0] < place < self._places[-1]
        if not profile and len(question.column.words) > 1:  # Free text.
            return ""
        if question.family in self._families:
            return "is headed like the items"
        is_headed_alike = is_beside and question.form == self._form and not why_no_item(question)
        if self._is_stuck(question) and (is_amid or is_headed_alike):
            return "stands with the items"
        if profile and self._is_alike(profile):
            is_telling = is_amid or is_headed_alike or len(profile.words) > 2
            is_telling = is_telling or (is_beside and self._goes_with_items(place))
            return "has the items' answers" if is_telling else ""
        if is_headed_alike and profile and (profile.is_worded or profile.ends):
            # Names and short phrases all look alike, so those need the data's support.
            is_vague = self._form in (NAME, PHRASE) and len(question.text.split()) <= TOPIC_WORDS
            if not is_vague or self._goes_with_items(place):
                return "stands next to the items, with a heading like theirs"
        return ""

    def _is_alike(self, profile: Profile | None) -> bool:
        """Whether a column has the usual item's answers."""
        if not profile or not (usual := self._usual):
            return False
        if profile.is_worded or usual.is_worded:
            return 2 * len(profile.words & usual.words) > len(profile.words)
        if _labels(profile) and _labels(usual):
            return 2 * len(_labels(profile) & _labels(usual)) > len(_labels(profile))
        if not (profile.ends and usual.ends) or profile.holds_fractions != usual.holds_fractions:
            return (profile.ends, profile.holds_fractions) == (usual.ends, usual.holds_fractions)
        gap = usual.ends[1] - profile.ends[1]
        if gap == 0 or (gap > 0 and profile.counts[profile.ends[1]] < SHARP_END):
            return True
        return abs(gap) <= 1 and (len(profile.counts) == 2) == (len(usual.counts) == 2)

    def _is_stuck(self, question: Question) -> bool:
        """Whether a column holds just one of the items' answers, or is empty but headed alike."""
        column, usual = question.column, self._usual
        if not usual or profile_of(0, question):
            return False
        cells = (column.level(k) for k in column.counts.argsort()[-2:] if column.counts[k])
        answers = {identity(cell) for cell in cells if not is_non_answer(cell)}
        if not answers:
            return question.form == self._form and self._form not in (NAME, PHRASE)
        return answers <= {*usual.words, *map(identity, usual.counts.index)}

    def _is_a_break(self, place: int) -> bool:
        """A timer does not break a run, and nor does a column that has the items' answers."""
        question = self._questions[place]
        is_asked = bool(question.column.name) and not is_platforms_own(question)
        return is_asked and not (
            self._is_alike(profile_of(place, question)) or self._is_stuck(question)
        )


def _labels(profile: Profile) -> frozenset[str]:
    return frozenset(map(identity, profile.question.column.value_labels.values()))


def _kind(profile: Profile) -> object:
    return profile.words if profile.is_worded else (profile.ends, _labels(profile))
