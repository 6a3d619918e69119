"""One record for each method. The docs, the report, the command line and R all read these."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, Literal, TypeAlias, TypeVar

from .._labels.findings import RESULTS
from .docstrings import with_shared_options

F = TypeVar("F", bound=Callable[..., Any])
Origin: TypeAlias = Literal["as published", "refitted", "our own"]


@dataclass(frozen=True)
class Record:
    """The facts about a method."""

    name: str
    function: Callable[..., Any]
    origin: Origin
    needs: str
    """The data that it needs, in words, such as "counts at two dates or more"."""
    columns: tuple[str, ...]
    """Every column that its result can have, besides keys, ages, `status` and `caution`."""
    citation: str = ""
    """The source, as a text cites it: "Ediev 2016, eq. 6"."""
    departures: str = ""
    """Sentences that say where the default call differs from the source."""
    as_published: str = ""
    """The arguments that give the source's own method, if the defaults do not."""
    ages: tuple[int, int] | None = None
    """The lowest and highest open age at which it works, if there are limits."""


RECORDS: dict[str, Record] = {}


def record(
    *,
    origin: Origin,
    needs: str,
    columns: str,
    citation: str = "",
    departures: str = "",
    as_published: str = "",
    ages: tuple[int, int] | None = None,
) -> Callable[[F], F]:
    """Declare a method's facts above its definition. `columns` has spaces between the names.

    The method's docstring gains an entry for each shared option.
    """

    def register(function: F) -> F:
        name, names = function.__name__, tuple(columns.split())
        RECORDS[name] = Record(
            name, function, origin, needs, names, citation, departures, as_published, ages
        )
        RESULTS[name] = frozenset(names)
        return with_shared_options(function)

    return register
