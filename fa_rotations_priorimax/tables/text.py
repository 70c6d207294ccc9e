"""From a file's bytes to text: the one place where encodings are decided."""

from __future__ import annotations

import codecs
import io
import os
import re
import warnings
from collections.abc import Iterator
from contextlib import contextmanager, redirect_stdout
from pathlib import Path
from typing import TextIO, TypeAlias

from ..core.errors import InputError, MissingFileError, PriorimaxWarning, warn
from ..core.spelling import spelled

PathLike: TypeAlias = "str | os.PathLike[str]"

MAX_BYTES = 2**31

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)


def existing(path: PathLike) -> Path:
    """Return the path of a file that exists and is within the size limit."""
    path = Path(path).expanduser()
    if not path.is_file():
        kind = "is a folder, not a file" if path.is_dir() else "does not exist"
        raise MissingFileError(f"{path} {kind}. Check the path.")
    if path.stat().st_size > MAX_BYTES:
        raise InputError(f"{path} is larger than the limit of 2 GB. Keep only the item columns.")
    return path


def open_text(path: Path, encoding: str | None = None) -> TextIO:
    """Open a text file. ``encoding`` applies only if the file is not Unicode."""
    return io.StringIO(read_text(path, encoding))


def read_utf8(path: Path, encoding: str | None = None) -> bytes:
    """Return a text file's content as UTF-8, with plain newlines and no byte-order mark."""
    data = path.read_bytes()
    if (found := _encoding(data, path, encoding)) != "utf-8":
        data = data.decode(found).encode()
    return data.replace(b"\r\n", b"\n").replace(b"\r", b"\n")


def encoding_remedy() -> str:
    """Say what to do about text in the wrong encoding."""
    option = spelled("encoding")
    return f"Save it as UTF-8{f', or name its encoding with {option}' if option else ''}."


def check_encoding(encoding: str | None) -> None:
    """Refuse a name that is no encoding's."""
    _failure(b"text", encoding or "utf-8")


def read_text(path: Path, encoding: str | None = None) -> str:
    """Return a text file's content, with plain newlines."""
    return read_utf8(path, encoding).decode()


@contextmanager
def reading(path: Path, remedy: str = "Export it again.") -> Iterator[None]:
    """Let a library read a file: drop its chatter, and name the file if it fails."""
    try:
        with warnings.catch_warnings(), redirect_stdout(io.StringIO()):
            warnings.filterwarnings("ignore", module="openpyxl|rdata|numpy")
            yield
    except PriorimaxWarning:  # The user has made warnings into errors.
        raise
    except Exception as error:  # Each library has its own classes for a damaged file.
        about_text = isinstance(error, UnicodeError) or "encoding" in str(error)
        raise InputError(
            f"{path} cannot be read as a {path.suffix} file ({str(error)[:200] or repr(error)}). "
            + (encoding_remedy() if about_text else remedy)
        ) from error


def _encoding(data: bytes, path: Path, fallback: str | None) -> str:
    marked = next((name for mark, name in _MARKS if data.startswith(mark)), None)
    head = data[:4096]
    if head.startswith((b"PK\x03\x04", b"\x1f\x8b")):
        raise InputError(
            f"{path} is a packed archive, not text. Unpack it and give the file inside or, if it "
            "is an Excel workbook, give it the ending .xlsx."
        )
    if marked is None and b"\0" in head:
        even, odd = head[::2].count(0), head[1::2].count(0)
        if max(even, odd) < len(head) / 8 or min(even, odd) > len(head) / 50:
            raise InputError(f"{path} holds NUL bytes, so it is not text. Export it as CSV.")
        marked = "utf-16-be" if even > odd else "utf-16-le"
    unicode_error = _failure(data, marked or "utf-8")
    if unicode_error is None:
        return marked or "utf-8"
    line = data.count(b"\n", 0, unicode_error) + 1
    if marked:
        raise InputError(f"{path}, line {line}: the {marked} text is damaged. Export it again.")
    if fallback:
        if _failure(data, fallback) is not None:
            raise InputError(f"{path} is not in the encoding {fallback}. {encoding_remedy()}")
        return fallback

    # Western text has scattered accents. Anything else is another script, or damaged UTF-8.
    if (
        re.search(rb"[\x80-\xff]{3}|[\xc2-\xc5][\x80-\xbf]", data)
        or _failure(data, "cp1252") is not None
    ):
        raise InputError(
            f"{path}, line {line}: the text is in an unknown encoding. {encoding_remedy()}"
        )
    sample = " ".join(
        data[max(0, unicode_error - 12) : unicode_error + 12].decode("cp1252").split()
    )
    warn(
        f"{path.name} is not UTF-8, and was read in the encoding Windows-1252: line {line} has "
        f"{sample!r}. If that is wrong: {encoding_remedy()}"
    )
    return "cp1252"


def _failure(data: bytes, encoding: str) -> int | None:
    """Return where decoding first fails, if it does."""
    try:
        data.decode(encoding)
    except UnicodeDecodeError as error:
        return error.start
    except (LookupError, UnicodeError) as error:
        raise InputError(f"Unknown encoding {encoding!r}. Try a name such as cp1252.") from error
    return None
