"""Reading the section Parameters of a docstring, and completing it with the shared options."""

import inspect
import re
import textwrap
from collections.abc import Callable
from functools import cache
from typing import Any, TypeVar

from .shared_options import SHARED

F = TypeVar("F", bound=Callable[..., Any])
_HEADING = "Parameters\n----------\n"
_BEFORE_SECTION = re.compile(r"^(?=\w[\w ]*\n-{4,}$)", re.MULTILINE)
_ENTRY = re.compile(r"^\S.*\n?(?: +.*\n?|\n)*", re.MULTILINE)


def _split(function: Callable[..., Any]) -> tuple[str, list[str], str]:
    """A docstring's introduction, its entries under Parameters, and its other sections."""
    introduction, *sections = _BEFORE_SECTION.split(inspect.getdoc(function) or "")
    own = "".join(text.removeprefix(_HEADING) for text in sections if text.startswith(_HEADING))
    others = "".join(text for text in sections if not text.startswith(_HEADING))
    return introduction.strip(), [entry.rstrip() for entry in _ENTRY.findall(own)], others


def _names(entry: str) -> list[str]:
    return re.findall(r"\w+", entry.partition("\n")[0].partition(":")[0])


def introduction(function: Callable[..., Any]) -> str:
    """A docstring up to its first section."""
    return _split(function)[0]


def summary(function: Callable[..., Any]) -> str:
    """A docstring's first paragraph, on one line."""
    return " ".join(introduction(function).split("\n\n")[0].split())


def described(function: Callable[..., Any]) -> dict[str, str]:
    """What the docstring says of each parameter, on one line."""
    return {
        name: " ".join(entry.partition("\n")[2].split())
        for entry in _split(function)[1]
        for name in _names(entry)
    }


@cache
def _shared_entry(name: str) -> str:
    text = f"{SHARED[name].help} {SHARED[name].python}"
    return f"{name}\n" + textwrap.indent(textwrap.fill(text, 92, break_on_hyphens=False), "    ")


def with_shared_options(function: F) -> F:
    """Give each shared option that the docstring does not describe its entry from the table."""
    opening, entries, others = _split(function)
    names = list(inspect.signature(function).parameters)
    own = {name for entry in entries for name in _names(entry)}
    missing = [name for name in names if name in SHARED and name not in own]
    if function.__doc__ and missing:
        place = {name: position for position, name in enumerate(names)}
        entries += map(_shared_entry, missing)
        entries.sort(key=lambda entry: place.get(_names(entry)[0], len(names)))
        function.__doc__ = "\n\n".join([opening, _HEADING + "\n".join(entries), others]).rstrip()
    return function
