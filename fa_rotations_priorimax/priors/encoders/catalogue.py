"""The models of the Hugging Face hub that run without PyTorch, each pinned to a commit."""

from __future__ import annotations

from dataclasses import dataclass

ORGANISATION = "sentence-transformers"


@dataclass(frozen=True)
class PinnedFile:
    """One of a model's files, with its size in bytes."""

    name: str
    size: int
    sha256: str


@dataclass(frozen=True)
class PinnedModel:
    """A BERT or MPNet model with mean pooling. Its settings are those of its commit.

    Attributes
    ----------
    name : str
        Its name within the organisation.
    short_name : str
    revision : str
    weights, tokenizer : PinnedFile
    max_tokens : int
        Where sentence-transformers cuts a text.
    epsilon : float
        That of the layer normalisation.
    unit_length : bool
        Whether its vectors are scaled to a length of 1.
    languages : tuple of str
        The ISO 639-1 codes of those that it was trained on.
    scripts : tuple of str
        Their scripts, as Unicode's names of letters begin.
    """

    name: str
    short_name: str
    revision: str
    weights: PinnedFile
    tokenizer: PinnedFile
    max_tokens: int
    epsilon: float = 1e-12
    n_heads: int = 12
    unit_length: bool = True
    languages: tuple[str, ...] = ("en",)
    scripts: tuple[str, ...] = ("LATIN",)

    @property
    def repository(self) -> str:
        return f"{ORGANISATION}/{self.name}"


def _weights(size: int, sha256: str) -> PinnedFile:
    return PinnedFile("model.safetensors", size, sha256)


def _tokenizer(size: int, sha256: str) -> PinnedFile:
    return PinnedFile("tokenizer.json", size, sha256)


_MINILM_TOKENIZER = _tokenizer(
    466_247, "be50c3628f2bf5bb5e3a7f17b1f74611b2561a3a27eeab05e5aa30f411572037"
)
# From the model's card.
_LANGUAGES = """ar bg ca cs da de el en es et fa fi fr gl gu he hi hr hu hy id it ja ka ko ku lt lv
mk mn mr ms my nb no nl pl pt ro ru sk sl sq sr sv th tr uk ur vi zh"""
_SCRIPTS = """ARABIC ARMENIAN CJK CYRILLIC DEVANAGARI GEORGIAN GREEK GUJARATI HANGUL HEBREW
HIRAGANA KATAKANA LATIN MYANMAR THAI"""

MPNET = PinnedModel(
    "all-mpnet-base-v2",
    "mpnet",
    "e8c3b32edf5434bc2275fc9bab85f82640a19130",
    _weights(437_971_872, "78c0197b6159d92658e319bc1d72e4c73a9a03dd03815e70e555c5ef05615658"),
    _tokenizer(466_021, "b8be2c30ba5dd723a6d5ee26d013da103d5408d92ddcb23747622f9e48f1d842"),
    max_tokens=384,
    epsilon=1e-5,
)
MULTILINGUAL = PinnedModel(
    "paraphrase-multilingual-MiniLM-L12-v2",
    "multilingual",
    "e8f8c211226b894fcb81acc59f3b34ba3efd5f42",
    _weights(470_641_600, "eaa086f0ffee582aeb45b36e34cdd1fe2d6de2bef61f8a559a1bbc9bd955917b"),
    _tokenizer(9_081_518, "2c3387be76557bd40970cec13153b3bbf80407865484b209e655e5e4729076b8"),
    max_tokens=128,
    unit_length=False,
    languages=tuple(_LANGUAGES.split()),
    scripts=tuple(_SCRIPTS.split()),
)
MODELS = (
    MPNET,
    MULTILINGUAL,
    PinnedModel(
        "all-MiniLM-L6-v2",
        "minilm",
        "1110a243fdf4706b3f48f1d95db1a4f5529b4d41",
        _weights(90_868_376, "53aa51172d142c89d9012cce15ae4d6cc0ca6895895114379cacb4fab128d9db"),
        _MINILM_TOKENIZER,
        max_tokens=256,
    ),
    PinnedModel(
        "all-MiniLM-L12-v2",
        "minilm-l12",
        "a50ef00143b4d5391434df20ae11632588ac25be",
        _weights(133_466_304, "d2d541e5f101695ae495eacd867a8d025ecfe8f9674fb23aa6cf93cdb60a5542"),
        _MINILM_TOKENIZER,
        max_tokens=128,
    ),
)


def find_model(name: str) -> PinnedModel | None:
    """Return the model of a short, bare or full name. Like the hub, it ignores letter case."""
    for model in MODELS:
        if name.lower() in (model.short_name, model.name.lower(), model.repository.lower()):
            return model
    return None
