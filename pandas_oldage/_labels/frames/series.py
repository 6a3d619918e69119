"""Which populations belong together: the years of a series, the sexes, or a set of regions."""

import re
from collections.abc import Collection, Hashable, Iterable, Sequence

import numpy as np
import pandas as pd

from ..._errors import OldAgeError, listing
from ..._wording import option
from ..jobs.job import Across, Axis, Job
from ..jobs.populations import Arrangement
from ..parsing.columns import COUNTS, recognise, simplify
from ..parsing.years import period_lengths, unequal_periods
from .keys import Keys, count

_BUILT_IN = ("year", "sex")
_MOST_MARKS = 100
_PLACE = re.compile(
    "countr|nation|region|province|state|county|district|area|city|geo|^loc|^iso|^territory|^cohort"
)
_FLAG_NAME = re.compile("flag|provisional|prelim|covid|pandemic|^(foot)?notes?$|^era$|^decade$")
_FLAG_VALUE = re.compile(
    "true|false|yes|no|final|definitive|revised|provisional|preliminary|estimated?"
)
_FLAG_CODE = re.compile("[ynpe01]|[01]0")  # The last two are 0.0 and 1.0.


def is_place(name: Hashable) -> bool:
    """Whether a key by its name tells populations apart, even if their years never overlap."""
    return bool(_PLACE.search(simplify(name)))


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


def _varies(keys: Keys, name: Hashable) -> bool:
    return name in keys.frame and bool(keys.codes(name).any())


def _marks_dates(keys: Keys, name: Hashable) -> bool:
    """Whether a key is plainly a remark on some years: a flag, or a longer period such as 1990s."""
    if name in (*keys.stated, *_BUILT_IN) or is_place(name):
        return False
    codes, distinct = pd.factorize(keys.frame[name], use_na_sentinel=False)
    if len(distinct) > _MOST_MARKS:
        return False
    words = {simplify(value) for value in distinct} - {"", "nan", "none", "na"}
    is_flag = len(words) < 2 or all(map(_FLAG_VALUE.fullmatch, words))
    if is_flag or _FLAG_NAME.search(simplify(name)):
        return True
    # Codes and years may just as well name surveys, whose dates do not form one regular series.
    if np.unique(np.diff(np.unique(keys.year)).round(6)).size > 1:
        return False
    if all(map(_FLAG_CODE.fullmatch, words)):
        return True
    found = [re.search(r"\d{4}", str(value)) for value in distinct]
    years = np.array([int(match[0]) if match else np.nan for match in found])[codes]
    follows_year = count(keys.joint(["year", name])) == count(keys.joint(["year"]))
    in_order = (np.diff(years[np.argsort(keys.year)]) >= 0).all()
    return bool(follows_year and in_order and (np.abs(years - keys.year) <= 50).all())


def _unneeded(keys: Keys, names: Iterable[Hashable], share: float = 1.0) -> list[Hashable]:
    """Those of `names` without which this share of the populations can still be told apart."""
    found: list[Hashable] = []
    for name in names:
        rest = [other for other in keys.frame if other not in (name, *found)]
        if count(keys.joint(rest)) >= share * len(keys):
            found.append(name)
    return found


def date_marks(keys: Keys) -> list[Hashable]:
    """The keys that change within a series and leave it whole, such as a provisional flag."""
    if not _varies(keys, "year"):
        return []
    return _unneeded(keys, (n for n in keys.frame if _marks_dates(keys, n) and _varies(keys, n)))


def _splitting(keys: Keys, names: Sequence[Hashable], spare: Sequence[Hashable]) -> list[Hashable]:
    """The keys in which populations must agree to come together along `names`."""
    others = [name for name in keys.frame if name not in (*names, *_BUILT_IN)]
    spare = [*spare, *(n for n in others for k in _BUILT_IN if k in names and keys.restates(n, k))]
    if "year" in names:
        spare += date_marks(keys)
    spare = _unneeded(keys, (name for name in dict.fromkeys(spare) if name in others))
    kept: list[Hashable] = [name for name in _BUILT_IN if name in keys.frame and name not in names]
    across = [name for name in names if name not in _BUILT_IN]
    for name in sorted((n for n in others if n not in spare), key=lambda n: count(keys.joint([n]))):
        # A key that would leave each region alone is a second label for it, such as its code.
        split = count(keys.joint([*kept, name]))
        alone = across and count(keys.joint([*kept, name, *across])) == split
        if alone and name in _unneeded(keys, [*spare, name]):
            spare.append(name)
        else:
            kept.append(name)
    return [name for name in keys.frame if name in kept]


def arrange(keys: Keys, axes: Sequence[Axis], spare: Sequence[Hashable] = ()) -> Arrangement | None:
    """The populations' places on a job's axes, or None if each population stands alone.

    The keys in `spare` do not keep populations apart, unless nothing else does.
    """
    names = [keys_of(axis, keys.frame.columns) for axis in axes]
    on_axes = [name for on_axis in names for name in on_axis]
    if not any(_varies(keys, name) for name in on_axes):
        return None
    splitting = _splitting(keys, on_axes, spare)
    series, places = keys.joint(splitting), [keys.joint(on_axis) for on_axis in names]
    if "year" not in axes or "year" not in on_axes:
        return Arrangement(series, places)
    lines = keys.joint([*splitting, *(name for name in on_axes if name != "year")])
    lengths = period_lengths(keys.frame["year"])
    is_even = lengths is None or pd.Series(lengths).groupby(lines).nunique().max() == 1
    return Arrangement(series, places, count(lines) < len(keys), None if is_even else lengths)


def history_notes(
    keys: Keys, jobs: Iterable[Job], columns: Collection[str], spare: Sequence[Hashable] = ()
) -> list[str]:
    """What the user should know if these jobs take growth from the table's earlier years."""
    job = next((job for job in jobs if "year" in job.axes), None)
    if job is None or "year" not in keys.frame or not set(COUNTS) & set(columns):
        return []
    has_growth = "growth_rate" in columns or job.given.get("growth_rate") is not None
    notes = [] if has_growth else cut_series(keys, spare)
    if period_lengths(keys.frame["year"]) is not None:
        dates = arrange(keys, ["year"], spare)
        if dates is not None and dates.lengths is not None:
            notes.append(unequal_periods(keys.frame["year"], dates.lengths))
    return notes


def cut_series(keys: Keys, spare: Sequence[Hashable] = ()) -> list[str]:
    """A note on keys that may cut one series into pieces, such as the source of each year."""
    if not _varies(keys, "year"):
        return []
    splitting = _splitting(keys, ["year"], spare)
    unsure = [n for n in splitting if n not in ("sex", *keys.stated) and not is_place(n)]
    if not unsure:
        return []
    unsure.sort(key=lambda name: count(keys.joint([name])))
    # The pieces may overlap in a few years, as an old and a new series often do.
    loose = _unneeded(
        keys, [*(n for n in keys.frame if n not in (*splitting, "year")), *unsure], 0.8
    )
    rest = [name for name in splitting if name not in loose]
    dates = pd.DataFrame(
        {"whole": keys.joint(rest), "piece": keys.joint(splitting), "year": keys.year}
    )
    longest = dates.groupby(["whole", "piece"]).size().groupby("whole").max()
    if not (dates.groupby("whole")["year"].nunique() > longest).any():
        return []
    cutting = [n for n in unsure if count(keys.joint([*rest, n])) > count(keys.joint(rest))]
    real = [name for name in rest if name != "sex"] or ["year"]
    return [
        f"The key {listing([repr(name) for name in cutting])} changes with the year, and each of "
        "its values was taken as a population with a history of its own. If they are one series, "
        f"drop that column or give {option('by', real)}; if not, name it in {option('by')} too."
    ]
