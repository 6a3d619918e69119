"""The index of estimators, and what `auto` and the intervals must know of each."""

from collections.abc import Callable, Collection
from dataclasses import dataclass
from typing import Any, Literal, NamedTuple, TypeAlias, TypeVar

from ..._labels.jobs.block import Block
from ..._numerics.arrays import Bools
from ..._numerics.status import Status
from ..records import RECORDS, Record
from .situations import Situation

F = TypeVar("F", bound=Callable[..., Any])
Uses: TypeAlias = Literal[
    "ages below", "one date", "growth", "history", "history or censuses", "anything"
]

COLUMNS = "open_age method ex ex_lower ex_upper"
"""The result columns that all estimators have."""


class Fallback(NamedTuple):
    """When `auto` tries an estimator on populations that lack the data for a better one."""

    rank: int
    """Lower ranks are tried first."""
    suits: Callable[[Block], bool]
    """Whether the table has what it needs."""
    rescues: Callable[[Block, Status], Bools] | None = None
    """The populations that it takes although they failed for another reason than lacking data."""


@dataclass(frozen=True)
class Estimator:
    """An estimator's record, and its place among the others."""

    record: Record
    uses: Uses
    """The most that it makes use of. Its errors are measured on data of that kind."""
    corrects: bool
    """Whether it corrects the open group's observed rate for the group's age structure."""
    best_for: Collection[Situation]
    """The situations in which `auto` and `calibrated` build on it."""
    fallback: Fallback | None

    def covers(self, open_age: int) -> bool:
        ages = self.record.ages
        return ages is None or ages[0] <= open_age <= ages[1]


ESTIMATORS: dict[str, Callable[..., Any]] = {}
FACTS: dict[str, Estimator] = {}


def estimator(
    *,
    uses: Uses,
    corrects: bool = True,
    best_for: Collection[Situation] = (),
    fallback: Fallback | None = None,
) -> Callable[[F], F]:
    """List a method, so that `life_expectancy`, `ex=`, `backtest` and the command line find it.

    It goes above `@record`. The arguments are described at `Estimator`.
    """

    def register(method: F) -> F:
        name = method.__name__
        ESTIMATORS[name] = method
        FACTS[name] = Estimator(RECORDS[name], uses, corrects, best_for, fallback)
        return method

    return register
