"""Writing results: users' text stays text, and a file is written whole or not at all."""

import gzip
import os
import re
import secrets
import shutil
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import pandas as pd
from pandas.api.types import is_datetime64_any_dtype, is_numeric_dtype

from .._errors import OldAgeError, listing, require
from .._files.formats.source import FilePath
from .sheets import Sheet, write_sheets

# A spreadsheet runs a cell that begins like this. Apostrophes count, so that reading can undo ours.
FORMULA = re.compile(r"'*\s*[=+\-@]|'*[\t\r]")
_NUMBER = re.compile(r"[+-]\d+(?:\.\d+)?")
PLAIN_SHEET = "oldage"


def check_target(path: FilePath, inputs: Iterable[FilePath] = ()) -> Path:
    """The real path of an output, unless it is an input, by any name, or cannot be a file."""
    target = Path(os.path.realpath(os.path.expanduser(path)))
    if not os.path.isdir(target.parent):
        raise OldAgeError(f"Cannot write {path}: the folder {target.parent} does not exist.")
    if os.path.exists(target):
        if not target.is_file():
            raise OldAgeError(f"Cannot write {path}: it is a folder or a device. Name a file.")
        for source in map(os.path.expanduser, inputs):
            if os.path.exists(source) and target.samefile(source):
                raise OldAgeError(f"Will not write over the input {source}. Choose another name.")
    return target


@contextmanager
def whole_file(path: FilePath, inputs: Iterable[FilePath] = ()) -> Iterator[Path]:
    """A temporary path to write to, which becomes `path` only if the block succeeds."""
    target = check_target(path, inputs)
    draft = target.with_name(f".oldage-{secrets.token_hex(6)}{target.suffix}")
    try:
        draft.touch(exist_ok=False)
        try:
            yield draft
            with draft.open("r+b") as file:
                os.fsync(file.fileno())
            if target.exists():
                shutil.copymode(target, draft)
            draft.replace(target)
        finally:
            draft.unlink(missing_ok=True)
    except OSError as error:
        raise OldAgeError(f"Cannot write {path}: {error.strerror or error}.") from error


def _as_text(value: Any) -> Any:
    is_risky = isinstance(value, str) and FORMULA.match(value) and not _NUMBER.fullmatch(value)
    return f"'{value}" if is_risky else value


def csv_text(frame: pd.DataFrame, separator: str = ",") -> str:
    """A table as CSV. Text that would run as a formula gets an apostrophe before it."""
    safe = frame.rename(columns=_as_text)
    for position, (_, column) in enumerate(frame.items()):
        if not (is_numeric_dtype(column) or is_datetime64_any_dtype(column)):
            changes = {v: _as_text(v) for v in column.dropna().unique() if _as_text(v) is not v}
            if changes:
                cells = [changes.get(value, value) for value in column]
                safe.isetitem(position, pd.Series(cells, dtype=object).to_numpy())
    # With a line feed alone as the terminator, a carriage return in a cell would go unquoted.
    text = safe.to_csv(index=False, sep=separator, lineterminator="\r\n")
    return text.replace("\r\n", "\n")


def _write_csv(frame: pd.DataFrame, path: Path) -> None:
    path.write_bytes(csv_text(frame).encode())


def _write_tsv(frame: pd.DataFrame, path: Path) -> None:
    path.write_bytes(csv_text(frame, "\t").encode())


def _write_gzip(frame: pd.DataFrame, path: Path) -> None:
    path.write_bytes(gzip.compress(csv_text(frame).encode(), 6, mtime=0))


def _write_parquet(frame: pd.DataFrame, path: Path) -> None:
    mixed = [
        name
        for name, column in frame.items()
        if pd.api.types.infer_dtype(column).startswith("mixed")
    ]
    frame = frame.astype(dict.fromkeys(mixed, "string")).rename(columns=str)
    frame.to_parquet(path, engine="pyarrow", index=False)


def _write_xlsx(frame: pd.DataFrame, path: Path) -> None:
    write_sheets([Sheet(PLAIN_SHEET, frame)], path)


_Writer = Callable[[pd.DataFrame, Path], None]
_WRITERS: dict[str, tuple[_Writer, tuple[str, str] | None]] = {
    ".csv": (_write_csv, None),
    ".tsv": (_write_tsv, None),
    ".csv.gz": (_write_gzip, None),
    ".xlsx": (_write_xlsx, ("xlsxwriter", "excel")),
    ".parquet": (_write_parquet, ("pyarrow", "parquet")),
}


def writer_for(path: FilePath) -> _Writer:
    """The writer for a path's suffix. Call it before long work, to fail early."""
    for suffix, (writer, needs) in _WRITERS.items():
        if os.fspath(path).lower().endswith(suffix):
            if needs:
                require(*needs)
            return writer
    raise OldAgeError(f"Cannot tell the format of {path}. End it in {listing(list(_WRITERS))}.")


def write_table(frame: pd.DataFrame, path: FilePath, inputs: Iterable[FilePath] = ()) -> None:
    """Write a table in the format that its suffix names, and never over one of `inputs`."""
    writer = writer_for(path)
    with whole_file(path, inputs) as draft:
        writer(frame, draft)
