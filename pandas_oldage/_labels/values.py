"""Values that are impossible, and those that suggest a cut-off table or a wrong unit."""

from collections.abc import Callable, Sequence

import numpy as np

from .._errors import OldAgeError
from .._numerics.arrays import Ints
from .._numerics.status import OK, Status
from .jobs.populations import Group, Populations
from .parsing.columns import BOUNDS, COUNTS


def check_values(groups: Sequence[Group], describe: Callable[[Ints], str]) -> list[str]:
    """Refuse impossible values. Returns notes on suspicious ones."""
    faults = []
    for name in groups[0].columns:
        floor = -np.inf if name in ("growth_rate", "migrants", *BOUNDS) else 0.0
        # An infinite rate is deaths over zero exposure, and counts as missing.
        limit = {"qx": 1.0, "mx": np.inf, "growth_rate": np.inf, "ex_upper": np.inf}.get(
            name, np.finfo(float).max
        )
        # Read as whole numbers, negative and missing values come after all others: one pass.
        top = np.float64(limit).view(np.uint64)
        unsure = [g for g in groups if g.columns[name].view(np.uint64).max(initial=0) > top]
        for kind, extreme, beyond, bound in (
            ("negative", np.fmin, np.less, floor),
            ("above 1" if name == "qx" else "infinite", np.fmax, np.greater, limit),
        ):
            hit = [g for g in unsure if beyond(extreme.reduce(g.columns[name], axis=None), bound)]
            if hit:
                cells = [(g, beyond(g.columns[name], bound)) for g in hit]
                members = np.concatenate([g.members[wrong.any(axis=1)] for g, wrong in cells])
                age = hit[0].ages[cells[0][1].any(axis=0)][0]
                faults.append(f"'{name}' is {kind} (first at age {age}) in {describe(members)}")
    if faults:
        raise OldAgeError(f"{'. '.join(faults)}. Correct these values, or leave them missing.")

    notes = []
    for test, note in (
        (
            _looks_cut_off,
            "The highest age is taken as open, but its figures look like a closed group's, as if "
            "the table were cut off there, in {}. If it is open, say so in a column 'open'.",
        ),
        (_deaths_without_exposure, "There are deaths without exposure below age 90 in {}."),
        (_rates_disagree, "'mx' is not deaths / exposure in {}. The counts were used."),
    ):
        members = np.concatenate([test(group) for group in groups])
        if members.size:
            notes.append(note.format(describe(members)))
    return notes


def _looks_cut_off(group: Group) -> Ints:
    """A true open group has about as many deaths a year as people who enter it."""
    if not group.open_assumed or group.ages.size < 2:
        return group.members[:0]
    if not set(COUNTS) <= group.columns.keys():
        # The other columns of a life table show for certain how it ends.
        return group.members[:0] if group.columns.keys() & {"qx", "ex"} else _rates_run_on(group)
    # Higher up, a closed group holds most of those who are left, and looks like an open one.
    if group.ages[-1] >= (96 if group.widths[-2] == 1 else 85):
        return group.members[:0]
    deaths, exposure = (group.columns[name][:, -2:] for name in COUNTS)
    entering = exposure[:, 0] / group.widths[-2]
    small = (exposure[:, 1] < 1.5 * exposure[:, 0]) & (deaths[:, 1] < entering / 3)
    # A true open group's rate is also well above the last closed one, unless it is very high.
    rise = np.where(deaths[:, 1] < entering / 4, 2.5, 1.9)
    small &= deaths[:, 1] * exposure[:, 0] < rise * deaths[:, 0] * exposure[:, 1]
    suspects: Ints = group.members[small & (entering >= 50) & (deaths[:, 1] > 0)]
    return suspects


def _rates_run_on(group: Group) -> Ints:
    """Smooth single-age rates jump at a true open group, unless that begins very late."""
    single = group.ages.size >= 7 and (group.widths[-7:-1] == 1).all()
    if "mx" not in group.columns or not single or group.ages[-1] >= 90:
        return group.members[:0]
    mx = group.columns["mx"][:, -7:]
    steady = (mx[:, 1:] > mx[:, :-1]) & (mx[:, 1:] < 1.2 * mx[:, :-1])
    suspects: Ints = group.members[steady.all(axis=1) & (mx[:, -1] < 0.2)]
    return suspects


def unit_notes(populations: Populations, status: Status) -> list[str]:
    """A note on populations that got a result, though their rates seem to have a wrong unit."""
    members = np.concatenate([_rates_too_high(group) for group in populations.groups])
    members = members[status[members] == OK]
    if not members.size:
        return []
    return [
        f"There are death rates of 1 or more below age 90 in {populations.describe(members)}. "
        "Rates must be per person, not per 100 or per 1,000, and deaths and exposure in one unit."
    ]


def _rates_too_high(group: Group) -> Ints:
    """A wrong unit shows at every old age, so a few of them are enough to look at."""
    size = int(np.searchsorted(group.ages, 90))
    if size and set(COUNTS) <= group.columns.keys():
        # Thousands show even at 60, below the ages that misreporting distorts.
        at = min(int(np.searchsorted(group.ages, 60)), size - 1)
        deaths, exposure = (group.columns[name][:, at] for name in COUNTS)
        high = (deaths >= exposure) & (deaths >= 20) & (exposure > 0)
    elif size and "mx" in group.columns:
        cells = group.columns["mx"][:, max(size - 3, 0) : size] >= 1
        # One single age of a small population can have a rate of 1 by chance.
        high = cells.sum(axis=1) >= (cells.shape[1] if group.widths[size - 1] == 1 else 1)
    else:
        return group.members[:0]
    suspects: Ints = group.members[high]
    return suspects


def _deaths_without_exposure(group: Group) -> Ints:
    """At higher ages this is usual: someone may reach an age and die between two counts."""
    size = int(np.searchsorted(group.ages, 90))
    if not size or not set(COUNTS) <= group.columns.keys():
        return group.members[:0]
    deaths, exposure = (group.columns[name][:, :size] for name in COUNTS)
    if np.fmin.reduce(exposure, axis=None) > 0:
        return group.members[:0]
    suspects: Ints = group.members[((exposure == 0) & (deaths > 0)).any(axis=1)]
    return suspects


def _rates_disagree(group: Group) -> Ints:
    if not {*COUNTS, "mx"} <= group.columns.keys():
        return group.members[:0]
    deaths, exposure, mx = (group.columns[name] for name in (*COUNTS, "mx"))
    with np.errstate(all="ignore"):
        apart = np.abs(mx * exposure - deaths) > 0.02 * deaths + 1e-4 * exposure + 0.5
    suspects: Ints = group.members[apart.any(axis=1)]
    return suspects
