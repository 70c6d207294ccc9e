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
from .profiles import Profile, profile_of
from .questions import CODE, PHRASE, SENTENCE, Question

# A column's place, and the reason to doubt it.
Doubts = Iterator[tuple[int, str]]


class TakenColumns:
    """The columns of one battery, among all the questions of a file.

    ``goes_with`` tells whether the column at a place correlates with those at some others.
    """

    def __init__(
        self,
        questions: Sequence[Question],
        places: list[int],
        goes_with: Callable[[int, list[int]], bool],
    ) -> None:
        self._questions, self._places, self._goes_with = questions, places, goes_with
        self._profiles = [p for k in places if (p := profile_of(k, questions[k]))]
        kinds = Counter(map(_kind, self._profiles))
        self._usual = max(self._profiles, key=lambda p: kinds[_kind(p)], default=None)
        self._form = Counter(questions[k].form for k in places).most_common(1)[0][0]
        self._typical = [k for k in places if questions[k].form == self._form]
        self._families = {questions[k].family for k in places} - {""}

    def doubts(self, settled: Collection[int]) -> Doubts:
        """Yield the doubts about these columns, and about any others that are not ``settled``."""
        yield from self._other_headings()
        yield from self._other_answers()
        yield from self._apart()
        yield from self._left_out(settled)

    def _goes_with_items(self, place: int) -> bool:
        return self._goes_with(place, self._typical)

    def _other_headings(self) -> Doubts:
        for k in self._places:
            form = self._questions[k].form
            # A missing full stop, or another form amid the rest, counts only if the data agree.
            is_amid = self._typical[0] < k < self._typical[-1] and self._form != CODE
            is_slight = is_amid or {form, self._form} == {SENTENCE, PHRASE}
            if form != self._form and not (is_slight and self._goes_with_items(k)):
                yield k, f"Its heading is {form}, and the usual item's is {self._form}."

    def _other_answers(self) -> Doubts:
        fractional = [profile.place for profile in self._profiles if profile.holds_fractions]
        # A few measurements with nothing in common may all be scores or weights.
        are_loose = not self._families and len(self._places) < len(self._questions) / 2
        if are_loose or len(fractional) < len(self._places) / 2:
            yield from ((k, "It holds fractions, as a mean or a weight does.") for k in fractional)
        alike = [profile.place for profile in self._profiles if self._is_alike(profile)]
        if len(alike) <= len(self._places) / 2:
            return
        for is_alike, group in groupby(self._profiles, lambda profile: profile.place in alike):
            # A grid has one set of answers, whichever of them were chosen.
            others = [p for p in group if not (is_alike or p.question.grid or p.holds_fractions)]
            for profile in others:
                is_amid = alike[0] < profile.place < alike[-1] and len(others) < LEAST_ITEMS
                if not self._may_be_skewed(profile, is_amid):
                    yield profile.place, "Its answers are not those of the usual item."

    def _may_be_skewed(self, profile: Profile, is_amid: bool) -> bool:
        """Whether a column's answers could be the usual ones, with some of them never chosen."""
        usual = self._usual or profile
        if _labels(profile) != _labels(usual):
            return False
        is_close = bool(profile.ends and usual.ends and profile.steps_from(usual.ends) <= 1)
        return is_amid or (is_close and self._goes_with_items(profile.place))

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
        # Walking outwards, the neighbour of a doubtful column or a comment is beside the items too.
        for k in (*range(first, len(self._questions)), *reversed(range(first))):
            question = self._questions[k]
            if k in settled or not question.column.name or is_platforms_own(question):
                continue
            profile = profile_of(k, question)
            likeness = self._likeness(k, profile, k in beside)
            if k in beside and (likeness or not profile):
                beside |= {k - 1, k + 1}
            if likeness:
                differs = (
                    f"its {'heading differs' if self._is_alike(profile) else 'answers differ'}"
                )
                objection = why_no_item(question) or (differs if profile else "it does not vary")
                yield k, f"It {likeness}, but {objection}."

    def _likeness(self, place: int, profile: Profile | None, is_beside: bool) -> str:
        question, is_amid = self._questions[place], self._places[0] < place < self._places[-1]
        is_headed_alike = question.form == self._form and not why_no_item(question)
        if not profile:
            is_akin = question.family in self._families or is_headed_alike
            is_text = len(question.column.words) > 1
            is_item = self._holds_one_answer(place) and (is_amid or is_beside or question.family)
            is_doubtful = is_akin and (is_item or (is_amid and not is_text))
            return "stands with the items" if is_doubtful else ""
        if question.family in self._families:
            return "is headed like the items"
        if self._is_alike(profile):
            is_telling = is_amid or (is_beside and is_headed_alike) or len(profile.words) > 2
            is_telling = is_telling or (
                (is_beside or is_headed_alike) and self._goes_with_items(place)
            )
            return "has the items' answers" if is_telling else ""
        if is_beside and is_headed_alike and (profile.is_worded or profile.ends):
            # Names and short phrases all look alike, so those need the data's support.
            is_vague = self._form in (CODE, PHRASE) and len(question.text.split()) <= TOPIC_WORDS
            if not is_vague or self._goes_with_items(place):
                return "stands next to the items, with a heading like theirs"
        return ""

    def _is_alike(self, profile: Profile | None) -> bool:
        """Whether a column has the usual item's answers."""
        if not profile or not (usual := self._usual):
            return False
        if profile.is_worded or usual.is_worded:
            return 2 * len(profile.words & usual.words) > len(profile.words)
        if _labels(usual):
            return 2 * len(_labels(profile) & _labels(usual)) > len(_labels(profile))
        if not (profile.ends and usual.ends) or profile.holds_fractions != usual.holds_fractions:
            return (profile.ends, profile.holds_fractions) == (usual.ends, usual.holds_fractions)
        return not profile.steps_from(usual.ends)

    def _holds_one_answer(self, place: int) -> bool:
        """Whether a column with no profile holds one of the items' answers, and not free text."""
        column, usual = self._questions[place].column, self._usual
        if not usual:
            return False
        cells = (column.level(k) for k in column.counts.argsort()[-2:] if column.counts[k])
        answers = {identity(cell) for cell in cells if not is_non_answer(cell)}
        return bool(answers) and answers <= {*usual.words, *map(identity, usual.counts.index)}

    def _is_a_break(self, place: int) -> bool:
        """A timer does not break a run, and nor does a column that may itself be an item."""
        question = self._questions[place]
        if not question.column.name or is_platforms_own(question):
            return False
        if profile := profile_of(place, question):
            return not self._is_alike(profile)
        return len(question.column.words) > 1 or question.form != self._form


def _labels(profile: Profile) -> frozenset[str]:
    return frozenset(map(identity, profile.question.column.value_labels.values()))


def _kind(profile: Profile) -> object:
    return profile.words if profile.is_worded else (profile.ends, _labels(profile))
