"""The validated form that frames and cubes share: arrays by age grid, and keys as arrays."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field

from ..._numerics.arrays import Floats, Ints
from ..._numerics.status import Status


@dataclass(frozen=True)
class Group:
    """The populations that share an age grid. Columns have the shape (member, age)."""

    ages: Ints
    widths: Floats
    members: Ints
    columns: Mapping[str, Floats]
    open_assumed: bool = False
    """Whether nothing but its being the highest made the last group open."""


@dataclass(frozen=True)
class Populations:
    """All populations of a table or of a chunk. Arrays have an element for each."""

    groups: Sequence[Group]
    sex: Ints
    year: Floats
    describe: Callable[[Ints], str]
    series: Ints | None = None
    """Equal for populations that a job's `along` axis must join."""
    has_history: bool = False
    given: Mapping[str, Floats] = field(default_factory=dict)
    inherited: Status | None = None
    """The status from the method that made this table."""
