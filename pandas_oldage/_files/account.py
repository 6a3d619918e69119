"""The account of one reading: what each block of a file was taken for, or why it was left out."""

from collections.abc import Collection, Hashable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass, field
from typing import NamedTuple

import pandas as pd

from .._errors import listing, warn
from .._wording import option

LEFT_OUT = "left out"
NOT_KNOWN = "its heading is not recognised"
_COLUMNS = ["file", "sheet", "cells", "text", "use", "reason"]


class Place(NamedTuple):
    sheet: str = ""
    cells: str = ""
    """A range as a spreadsheet names it, such as B5:B24."""


NOWHERE = Place()


@dataclass
class Entry:
    file: str
    place: Place
    text: str
    use: str
    reason: str


class Undecided(NamedTuple):
    """A column of labels. Only the whole table shows whether it is a key."""

    entry: Entry
    name: str
    number: int
    otherwise: str
    """Why it is left out, if it is no key."""


@dataclass
class Account:
    is_wanted: bool = False
    """Whether the user will see it. If not, entries that take work may be skipped."""
    file: str = ""
    entries: list[Entry] = field(default_factory=list)
    undecided: list[Undecided] = field(default_factory=list)
    labels_met: set[Hashable] = field(default_factory=set)
    """Those of the user's `labels` that were found in a file."""

    def frame(self) -> pd.DataFrame:
        rows = [(e.file, *e.place, e.text, e.use, e.reason) for e in self.entries]
        return pd.DataFrame(rows, columns=_COLUMNS)


_ACCOUNT: ContextVar[Account | None] = ContextVar("account", default=None)


@contextmanager
def keeping_account(is_wanted: bool) -> Iterator[Account]:
    token = _ACCOUNT.set(account := Account(is_wanted))
    try:
        yield account
    finally:
        _ACCOUNT.reset(token)


def current() -> Account:
    """The account being kept. Outside a reading it is one that nobody will see."""
    return _ACCOUNT.get() or Account()


def note(text: str, use: str, reason: str = "", place: Place = NOWHERE) -> Entry:
    """Record that `text`, a heading or a label, was put to a use or left out."""
    account = current()
    account.entries.append(entry := Entry(account.file, place, text, use, reason))
    return entry


def note_label(text: str, place: Place, name: str, number: int, otherwise: str) -> None:
    current().undecided.append(Undecided(note(text, "label", "", place), name, number, otherwise))


def settle_labels(keys: Collection[Hashable]) -> None:
    """Close the entries of a file's labels, and warn of numbers that nothing explains."""
    account = current()
    unexplained: dict[str, int] = {}
    for entry, name, number, otherwise in account.undecided:
        if name in keys:
            entry.use, entry.reason = "key", "it is the same at all ages of a population"
        else:
            entry.use, entry.reason = LEFT_OUT, otherwise
            if otherwise == NOT_KNOWN:
                unexplained.setdefault(repr(entry.text or name), number)
    account.undecided.clear()
    if unexplained:
        ignored = dict.fromkeys(list(unexplained.values())[:8], "ignore")
        warn(
            f"{account.file}: the numbers in {listing(list(unexplained))} were left out, as the "
            f"headings are not recognised. Name a column that is needed with {option('deaths')}, "
            f"{option('exposure')} or {option('columns')}, or confirm with "
            f"{option('columns', ignored)}."
        )


def verdict(check: str, fault: str = "") -> None:
    """Record a check of what was read against the file itself. A fault is a warning."""
    note(check, "check", "fails" if fault else "holds")
    if fault:
        warn(f"{current().file}: {fault} {option('explain', True)} shows how the file was read.")
