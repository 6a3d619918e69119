"""Which populations belong together: the years of a series, the sexes, or a set of regions."""

from collections.abc import Collection, Hashable, Sequence

from ..._errors import OldAgeError, listing
from ..jobs.job import Across, Axis
from ..jobs.populations import Arrangement
from ..parsing.columns import recognise
from .keys import Keys, combine, count


def keys_of(axis: Axis, known: Collection[Hashable]) -> list[Hashable]:
    """The keys on an axis. A table may lack `year` or `sex`, but not a key that the user named."""
    if not isinstance(axis, Across):
        return [axis] if axis in known else []
    roles = {name: role for role, name in recognise(axis.names).items()}
    names = [name if name in known else roles.get(name, name) for name in axis.names]
    if absent := [repr(name) for name in names if name not in known]:
        raise OldAgeError(
            f"There is no key {listing(absent)}. The keys are: {listing(list(known)) or 'none'}."
        )
    return names


def arrange(keys: Keys, axes: Sequence[Axis]) -> Arrangement | None:
    """The populations' places on a job's axes, or None if each population stands alone."""
    names = [keys_of(axis, keys.frame.columns) for axis in axes]
    if not any(names):
        return None
    size = len(keys)
    series = keys.apart_from([name for on_axis in names for name in on_axis])
    places = [combine(size, map(keys.codes, on_axis)) for on_axis in names]
    beside_year = [place for axis, place in zip(axes, places, strict=True) if axis != "year"]
    has_history = "year" in axes and count(combine(size, [series, *beside_year])) < size
    return Arrangement(series, places, has_history)
