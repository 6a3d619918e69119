"""The validated form that frames and cubes share: arrays by age grid, and keys as arrays."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from ..._numerics.arrays import Floats, Ints
from ..._numerics.status import Status
from .job import Text


@dataclass(frozen=True)
class Group:
    """The populations that share an age grid. Columns have the shape (member, age)."""

    ages: Ints
    widths: Floats
    members: Ints
    columns: Mapping[str, Floats]
    open_assumed: bool = False
    """Whether nothing but its being the highest made the last group open."""
    has_open_rate: bool = True
    """False if a life table does not say how long those in its last group live."""
    is_life_table: bool = False


class Arrangement(NamedTuple):
    """How populations lie on the axes that a job runs `along`."""

    series: Ints
    """Equal for the populations that must come together."""
    places: Sequence[Ints]
    """For each axis, codes in the order of the populations on it."""
    has_history: bool = False
    """Whether year is an axis, and some population has another date beside it."""
    lengths: Floats | None = None
    """The years in each population's period, if they differ within a series."""

    def take(self, index: Ints) -> "Arrangement":
        lengths = None if self.lengths is None else self.lengths[index]
        places = [place[index] for place in self.places]
        return Arrangement(self.series[index], places, self.has_history, lengths)


@dataclass(frozen=True)
class Populations:
    """All populations of a table or of a chunk. Arrays have an element for each."""

    groups: Sequence[Group]
    sex: Ints
    year: Floats
    describe: Callable[[Ints], str]
    arrangement: Arrangement | None = None
    given: Mapping[str, Floats] = field(default_factory=dict)
    inherited: Status | None = None
    """The status from the method that made this table."""
    cautions: Text | None = None
    """The cautions from the method that made this table."""
