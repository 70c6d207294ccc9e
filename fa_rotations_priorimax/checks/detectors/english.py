"""Just enough English to tell negative words, synonyms and opposites."""

from __future__ import annotations

import re
from dataclasses import dataclass
from functools import cache
from importlib.resources import files
from itertools import accumulate

_NEGATIVE = """not no never none nothing nobody nowhere neither without hardly scarcely barely
rarely seldom infrequently little few unable incapable impossible fail lack refuse avoid hate
dislike detest loathe dread struggle shun stop quit cease difficult difficulty"""
# Words that say little by themselves, so that "not" reaches past them.
_STOP_WORDS = """i me my myself you your yourself we us our it its itself they them their he she his
her a an the this that these those there is am are was were be been being do does did doing done
have has had having can could will would shall should may might must to of in on at for with by
from about as into up out off over around than so too very really quite much many lot lots some any
all ever even just always often usually frequently sometimes generally mostly typically
occasionally constantly regularly rather pretty particularly especially fairly able capable seem
tend get got feel felt find found become like enjoy love want wish prefer seek easy easily
something anything everything someone anyone everyone thing who what how which time plenty great
deal make try either longer anymore stand bear adore embrace welcome relish appreciate manage
succeed continue keep start full crave desire fancy fond savour savor people person somebody anybody
everybody"""
_CLAUSE_BREAKS = (
    "and or but nor if when while because although though unless until since , ; : . ? !"
)

_CONTRACTIONS = (
    (r"\b(?:can ?not|can't)\b", "can not"),
    (r"\bwon't\b", "will not"),
    (r"\b(?:ain't|shan't|wont)\b", "do not"),
    (r"n't\b", " not"),
    (r"\b(do|does|did|is|are|was|were|has|have|had|would|could|should)nt\b", r"\1 not"),
)
# Phrases in which a negative word negates nothing, and phrases that stand for one.
_PHRASES = (
    (r"\b(?:by no means|in no (?:way|sense)|under no circumstances|on no account)\b", "not"),
    (r"\b(?:anything but|not in the (?:least|slightest)|not (?:true|the case) that)\b", "not"),
    (r"\bcant\b", "can not"),
    (r"'(?:s|m|ve|d|ll|re)\b", ""),
    (r"\bno[ -]one\b", "nobody"),
    # In "I don't think I snore", the negative word belongs to the verb that follows.
    (r"(?<=\bnot )(?:think|say|believe|suppose)(?: that)?(?= (?:i|you)\b)", ""),
    (r"\b(?:kind|sort|type) of (?=person\b)", ""),
    (r"\bnot (?:help(?: but)?(?= \w+ing\b)|help but|wait (?:to|for)|get enough)\b", ""),
    (r"\b(?:not only|or not|than not|if not|no matter|nothing but|no doubt|no end)\b", ""),
    (r"\b(?:not|never) hesitate\b|\b(?:a|quite a|every) (?:little|few)\b", ""),
    (r"\b(?:without|no) (?:fail|doubt|question|hesitat\w+|delay|exception)\b", ""),
    (r"\b(?:little|few)(?= (?:things?|details?|child\w*|minutes|hours|days|weeks)\b)", ""),
    (r"\b(?:stop at nothing|no (?:less|fewer|worse) than)\b", ""),
    (r"\b(?:hard|tough)(?: time\b|(?= (?:to|for)\b))(?<!work hard)(?<!try hard)", "difficult"),
    (r"\b(?:trouble|problems?)(?= \w+ing\b)|(?<=\bhave )trouble\b", "difficult"),
    (r"(?:(?<=\bnot )|(?<=\bi )|(?<=\byou ))mind\b", "dislike"),
    (r"\b(?:stay|keep|shy)s? away\b|\bputs? off\b|\bgives? up on\b", "avoid"),
    (r"\b(?:good|skilled|adept) at\b", "able to"),
    (r"\b(?:bad|poor|terrible|hopeless|useless) at\b", "unable to"),
    (r"\bfree (?:of|from)\b|\bfar from\b", "avoid"),
    (r"\bdifficult(?= (?!to\b|for\b|\w+ing\b)[a-z])", "complex"),
)
_PREFIXES = ("un", "in", "im", "ir", "il", "dis", "non", "mis", "a", "anti")
_NOT_PREFIXED = """invaluable inflammable incorporate inform impart import impress improve impulse
income indeed inside insight intake intend intense invent until unless unit display discover
discuss dismiss disease dispose mistake"""
# Irregular forms, and words that would otherwise share a stem with another, as "hat" with "hate".
_IRREGULAR = {
    "forgot": "forget", "forgotten": "forget", "lost": "lose", "kept": "keep", "won": "win",
    "spent": "spend", "spoke": "speak", "broke": "break", "took": "take", "gave": "give",
    "thought": "think", "made": "make", "went": "go", "goes": "go", "knew": "know", "saw": "see",
    "said": "say", "told": "tell", "slept": "sleep", "ate": "eat", "led": "lead",
    "hardly": "scarcely", "lately": "recently", "nothing": "none", "evening": "eveningtime",
    "note": "noted_", "notes": "noted_", "noted": "noted_", "hat": "hat_", "hats": "hat_",
    "bare": "bare_", "scarce": "scarce_", "non": "non_", "likely": "probable", "quite": "quite_",
}  # fmt: skip


@dataclass(frozen=True)
class Word:
    """A word of a text, with its stem and the number of its clause."""

    text: str
    stem: str
    clause: int

    @property
    def is_negative(self) -> bool:
        return self.stem in _stems(_NEGATIVE)

    @property
    def is_stop_word(self) -> bool:
        return any(self.stem in _stems(kind) for kind in (_STOP_WORDS, _NEGATIVE, _CLAUSE_BREAKS))

    @property
    def is_content(self) -> bool:
        """Whether it says what the text is about. Adverbs in -ly seldom do."""
        return not self.is_stop_word and not re.fullmatch(r"\w{4,}ly", self.text)


def relation(first: Word, second: Word) -> int:
    """Return 1 for words of one pole, −1 for opposites, and 0 if neither is known."""
    if any(word.is_negative for word in (first, second)):
        return 0
    roots = _roots(first.text), _roots(second.text)
    signs = [
        sign * other_sign * (1 if root == other else _contrast(root, other))
        for root, sign in roots[0]
        for other, other_sign in roots[1]
    ]
    return next((sign for sign in signs if sign), 0)


def _contrast(first: str, second: str) -> int:
    poles, others = _poles().get(first, {}), _poles().get(second, {})
    return min((poles[line] * others[line] for line in poles.keys() & others.keys()), default=0)


def _roots(word: str) -> list[tuple[str, int]]:
    """Return a word's stem, and each stem that it could be the opposite of by an affix."""
    roots = [(_stem(word), 1)]
    if _stem(word) not in _stems(_NOT_PREFIXED):
        roots += [
            (_stem(word.removeprefix(prefix)), -1)
            for prefix in _PREFIXES
            if word.startswith(prefix) and len(word) - len(prefix) >= (6 if prefix == "a" else 3)
        ]
    if found := re.fullmatch(r"(\w{3,})(less|free|ful)(?:ly|ness)?", word):
        roots.append((_stem(found[1]), 1 if found[2] == "ful" else -1))
    if found := re.fullmatch(r"(over|under)(\w{4,})", word):
        roots.append((f"over{_stem(found[2])}", 1 if found[1] == "over" else -1))
    return roots


def uncontracted(text: str) -> str:
    """Return a text in small letters, with each "not" a word of its own."""
    text = " ".join(re.sub("[’‘`´]", "'", text.casefold()).split())
    for contraction, plain in _CONTRACTIONS:
        text = re.sub(contraction, plain, text)
    return text


def words_of(text: str) -> list[Word]:
    """Split a text into words and marks, with contractions and idioms spelled plainly."""
    text = uncontracted(text)
    for phrase, plain in _PHRASES:
        text = re.sub(phrase, plain, text)
    text = re.sub(r"\b(non|un|anti)-", r"\1", text)
    words = re.findall(r"\w+|[,;:.?!]", text)
    clauses = accumulate(int(word in _CLAUSE_BREAKS.split()) for word in words)
    return [Word(word, _stem(word), n) for word, n in zip(words, clauses, strict=True)]


def _stem(word: str) -> str:
    """Strip regular English endings, so that "worries" and "worried" both give "worri"."""
    word = _IRREGULAR.get(word, word)
    for ending in (r"(?<![su])s", "(?<=ic)ally|ly", "ing|ed", "e"):
        word = re.sub(rf"(?<=\w{{3}})(?:{ending})$", "", word)
    return re.sub(r"(?<=\w\w)(\w)\1$", r"\1", re.sub(r"(?<=\w\w)y$", "i", word))


@cache
def _stems(words: str) -> frozenset[str]:
    return frozenset(map(_stem, words.split()))


@cache
def _poles() -> dict[str, dict[int, int]]:
    """Return, for each stem, its side in every contrast that has it."""
    poles: dict[str, dict[int, int]] = {}
    for number, contrast in enumerate(contrasts()):
        for side, words in zip((1, -1), contrast, strict=True):
            for stem in _stems(words):
                poles.setdefault(stem, {})[number] = side
    return poles


def contrasts() -> list[tuple[str, str]]:
    """Return the words for the two poles of each listed contrast."""
    return [line.partition(" | ")[::2] for line in listed("opposites.txt")]


def listed(name: str) -> list[str]:
    """Return the lines of a word list, without its comments."""
    lines = files(__package__).joinpath(name).read_text("utf-8").splitlines()
    return [line for line in lines if not line.startswith("#")]
