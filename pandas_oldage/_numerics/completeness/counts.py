"""The counts that the death distribution methods compare, in five-year groups."""

from dataclasses import dataclass, replace

import numpy as np

from ..arrays import Floats, Ints

WIDTH = 5


@dataclass(frozen=True)
class Counts:
    """Five-year groups, of which the last is open. One census is given as two equal ones."""

    ages: Ints
    first: Floats
    second: Floats
    deaths: Floats
    """The registered deaths of an average year."""
    migrants: Floats
    """The net immigrants of an average year."""
    span: Floats
    """The years between the censuses, with an age axis of length 1."""

    @property
    def people(self) -> Floats:
        """The geometric mean of the two censuses."""
        return np.sqrt(self.first * self.second)

    def natural_growth(self) -> Floats:
        """Each group's yearly growth without migration; 0 if both censuses found it empty."""
        rate = np.log(self.second / self.first) / self.span - self.migrants / self.people
        return np.where((self.first == 0) & (self.second == 0), 0.0, rate)

    def birthdays(self, form: str) -> Floats:
        """The yearly number who reach each age; NaN for the first group and the open one."""
        earlier, later = (self.first, self.second) if form == "cohort" else (self.people,) * 2
        result = np.full(self.first.shape, np.nan)
        result[..., 1:-1] = np.sqrt(earlier[..., :-2] * later[..., 1:-1]) / WIDTH
        return result

    def on_second_census(self, census_ratio: Floats) -> "Counts":
        """The counts with the first census brought to the coverage of the second."""
        return replace(self, first=self.first / census_ratio[..., None])
