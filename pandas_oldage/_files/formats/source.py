"""From a path to bytes and text, within the limits on size."""

import bz2
import codecs
import gzip
import io
import lzma
import os
import re
import zlib
from collections.abc import Iterator
from contextlib import contextmanager

from ..._errors import OldAgeError, warn
from ..._wording import either, option

FilePath = str | os.PathLike[str]

MAX_BYTES = 500_000_000
MAX_ROWS = 10_000_000
MAX_COLUMNS = 5_000
MAX_CELLS = 50_000_000
MAX_TABLES = 10_000

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_CODE_PAGES = [f"cp{number}" for number in (*range(1250, 1259), 874, 932, 936, 949, 950)]


def name_of(path: FilePath) -> str:
    if not isinstance(path, str | os.PathLike):
        raise OldAgeError(
            f"Give the path of each file as an argument of its own, not a {type(path).__name__}."
        )
    return os.fspath(path)


@contextmanager
def about(name: str) -> Iterator[None]:
    """Put a file's or a sheet's name before any error."""
    try:
        yield
    except OldAgeError as error:
        raise OldAgeError(f"{name}: {error}" if name else str(error)) from error.__cause__


@contextmanager
def reading(kind: str) -> Iterator[None]:
    """The libraries raise errors of many types for a damaged file."""
    try:
        yield
    except OldAgeError:
        raise
    except Exception as error:
        reason = " ".join(str(error).split())[:200] or type(error).__name__
        raise OldAgeError(f"It cannot be read as {kind} ({reason}). Save it again.") from error


def check_limit(size: int, limit: int, unit: str) -> None:
    if size > limit:
        cure = either("Split it, or call oldage.tidy() on a part loaded with pandas.", "Split it.")
        raise OldAgeError(f"It is larger than the limit of {limit:,} {unit}. {cure}")


def check_shape(rows: int, columns: int) -> None:
    check_limit(rows, MAX_ROWS, "rows")
    check_limit(columns, MAX_COLUMNS, "columns")
    check_limit(rows * columns, MAX_CELLS, "cells")


def read_bytes(path: FilePath) -> bytes:
    """A file's content, unpacked."""
    try:
        with open(os.path.expanduser(path), "rb") as file:
            check_limit(os.fstat(file.fileno()).st_size, MAX_BYTES, "bytes")
            data = _drain(file, "bytes")
    except OldAgeError:
        raise
    except (OSError, ValueError) as error:
        raise OldAgeError(f"It cannot be opened: {getattr(error, 'strerror', error)}.") from error
    return unpacked(data)


def unpacked(data: bytes) -> bytes:
    """Data that may be packed with gzip, bzip2 or xz."""
    for mark, module in ((rb"\x1f\x8b", gzip), (rb"BZh\d1AY", bz2), (rb"\xfd7zXZ", lzma)):
        if re.match(mark, data):
            try:
                return _drain(module.open(io.BytesIO(data)), "bytes when unpacked")
            except (OSError, EOFError, zlib.error, lzma.LZMAError) as error:
                raise OldAgeError(f"The packed data are damaged or cut short ({error}).") from error
    return data


def _drain(stream: io.BufferedIOBase, unit: str) -> bytes:
    """Pipes and packed data do not tell their size beforehand."""
    pieces, size = [], 0
    while piece := stream.read(1 << 20):
        pieces.append(piece)
        size += len(piece)
        check_limit(size, MAX_BYTES, unit)
    return b"".join(pieces)


def decode(data: bytes, encoding: str | None = None) -> str:
    """The text, with every line ending in a line feed."""
    encoding = encoding or _marked_encoding(data)
    try:
        text = data.decode(encoding or "utf-8")
    except (LookupError, TypeError) as error:
        raise OldAgeError(f"{option('encoding', encoding)} is not known. Try 'cp1252'.") from error
    except UnicodeError as error:
        if encoding:
            raise OldAgeError(
                f"It is not {encoding} text. Give the right {option('encoding')}."
            ) from error
        _refuse_mixed(data)
        text = _from_code_page(data)
    if "\0" in text.rstrip("\0"):
        raise OldAgeError(
            f"It is not text, nor any format that is known. If it is text, give its "
            f"{option('encoding')}."
        )
    text = text.lstrip("\ufeff").rstrip("\0\x1a")
    text = text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")
    check_limit(text.count("\n"), MAX_ROWS, "rows")
    return text


def _marked_encoding(data: bytes) -> str | None:
    for mark, name in _MARKS:
        if data.startswith(mark):
            return name
    even, odd = data[0:2000:2].count(0), data[1:2000:2].count(0)
    if abs(even - odd) > min(len(data), 2000) / 4:
        return "utf-16-be" if even > odd else "utf-16-le"
    return None


def _refuse_mixed(data: bytes) -> None:
    """No code page fits UTF-8 with a few stray bytes."""
    text = data[:5_000_000].decode("utf-8", "replace")
    stray = text.count("\ufffd")
    if stray and len(text) - len(text.encode("ascii", "ignore")) > 4 * stray:
        line = text.count("\n", 0, text.index("\ufffd")) + 1
        raise OldAgeError(
            f"It is UTF-8, except in line {line}. Retype that, or give "
            f"{option('encoding', 'latin-1')}, which reads any file but may garble its accents."
        )


def _from_code_page(data: bytes) -> str:
    """Nothing marks a code page, so the guess is shown wherever it changes a letter."""
    from charset_normalizer import from_bytes

    if b"\0" in data:
        return "\0?"
    # The digits say nothing, and would drown the few words that do.
    first = found.start() if (found := re.search(rb"[\x80-\xff]", data)) else 0
    part = data[max(0, first - 100) : first + 5_000_000]
    words = dict.fromkeys(re.findall(rb"[A-Za-z\x80-\xff][^\0-\x1f,;\"0-9]*", part))
    sample = b" ".join(word for word in words if not word.isascii())[:20_000]
    matches = from_bytes(sample, cp_isolation=_CODE_PAGES, enable_fallback=False)
    guesses = [match.encoding for match in matches]
    western = sample.decode("cp1252", "replace")
    if not re.search(r"[^\x00-\x7f]{4}|[a-z][¹³¿¾£¥¯]|[¹³£¥¯][^\W\d]", western):
        guesses.insert(0, "cp1252")
    for encoding in [*guesses, "cp1252"]:
        try:
            text = data.decode(encoding)
        except UnicodeError:
            continue
        read = sample[:200].decode(encoding, "ignore")
        if re.search(r"[^\W\x00-\x7f]", sample.decode(encoding, "ignore")):
            warn(
                f"The file is not UTF-8, and was read as {encoding}, which gives {read[:60]!r}. If "
                f"that is wrong, give {option('encoding')}."
            )
        return text
    raise OldAgeError(
        f"Its encoding is not UTF-8, UTF-16 or a Windows code page. Give {option('encoding')}."
    )
