"""The part of a table that has age groups of one width, which cohorts pass through in step."""

import numpy as np

from ..._errors import OldAgeError, listing
from ..._numerics.arrays import Ints
from ..._numerics.misreporting.variable_r import groups_in_five_years
from ..._wording import call, option

MAX_WIDTH = 10


def even_from(ages: Ints) -> int:
    """The position from which all closed groups are as wide as the last."""
    widths = np.diff(ages)
    return int(np.flatnonzero(np.append(True, widths != widths[-1:]))[-1])


def even_start(ages: Ints, start_age: int | None, usual: int) -> int:
    """The position of `start_age`. By default it is the `usual` one, or the nearest possible."""
    width = int(ages[-1] - ages[-2]) if ages.size > 1 else 1
    needed = max(groups_in_five_years(width), 2)
    possible = ages[even_from(ages) : max(ages.size - needed, 0)]
    if not possible.size or width > MAX_WIDTH:
        raise OldAgeError(
            f"This method needs at least {needed} age groups of one width, of {MAX_WIDTH} years "
            f"at most, just below the open age. Use {call('collapse', width=5)}, or another "
            "open age."
        )
    if start_age is None:
        start_age = possible[min(int(np.searchsorted(possible, usual)), possible.size - 1)]
    elif start_age not in possible:
        raise OldAgeError(
            f"{option('start_age', start_age)} must begin at least {needed} age groups of one "
            f"width that reach the open age. It can be {listing(possible.tolist())}."
        )
    return int(np.searchsorted(ages, start_age))
