"""From the columns that a user supplies to the counts or rates that a method works on."""

from collections.abc import Callable, Mapping
from dataclasses import replace

import numpy as np

from ..._errors import OldAgeError, listing
from ..._numerics import published
from ..._numerics.arrays import Floats, Ints
from ..._numerics.cautions import doubts_in
from ..._numerics.quiet import quiet
from ..._wording import column
from ..parsing.columns import BOUNDS, COUNTS
from .job import Job
from .populations import Group, Populations

_KEPT = ("lx", "Tx", "ex", *BOUNDS)
_NEARLY_EXTINCT = 95


def settle(populations: Populations, job: Job) -> tuple[Populations, Ints | None, list[str]]:
    """The populations with rates in place of life-table columns; their doubts; and notes."""
    groups, notes, doubts = [], [], None
    for group in populations.groups:
        group, converted = _ax_in_years(group)
        if converted.size:
            notes.append(
                "'ax' was read as a share of each group's width, since it is at most 1 in the "
                f"wider age groups, in {populations.describe(converted)}."
            )
        if not _has_life_table(group.columns):
            columns = _without_life_table(group.columns, job)
            groups.append(replace(group, columns=columns))
            continue
        group, own = _completed(group, populations.sex[group.members], job)
        groups.append(group)
        if job.with_status and not job.published:
            notes += _replaced_deaths(group, populations.describe)
        if job.with_status:
            doubts = np.zeros(populations.sex.size, np.int64) if doubts is None else doubts
            doubts[group.members] = own
        else:
            notes += [" ".join(doubt) for doubt in doubts_in(int(np.bitwise_or.reduce(own)))]
    return replace(populations, groups=groups), doubts, notes


def _replaced_deaths(group: Group, describe: Callable[[Ints], str]) -> list[str]:
    if not {*COUNTS, "qx"} <= group.columns.keys():
        return []
    stated = np.isfinite(group.columns["qx"])
    if not stated.any():
        return []
    ages, members = group.ages[stated.any(axis=0)], group.members[stated.any(axis=1)]
    return [
        f"'qx' is given only at age {listing(list(ages))}, so the deaths there were set to match "
        f"it, in {describe(members)}."
    ]


def _has_life_table(columns: Mapping[str, Floats]) -> bool:
    """Beside only one of the counts, a `dx` or `ex` is more likely the other count."""
    names = columns.keys()
    has_rates = "mx" in names or set(COUNTS) <= names
    checkable = "ex" in names or ("dx" in names and names & {"Lx", "Tx"})
    if names & {"qx", "lx"} or (has_rates and checkable):
        return True
    if has_rates or names & set(COUNTS) or not names & {"dx", "ex"}:
        return False
    if "ex" in names and (columns["ex"] > 150).any():
        raise OldAgeError(
            f"'ex' exceeds 150, so it is no life expectancy. Use {column('exposure', 'ex')} if it "
            "holds the exposure."
        )
    return True


def _without_life_table(columns: Mapping[str, Floats], job: Job) -> dict[str, Floats]:
    spare = {*published.COLUMNS, *BOUNDS} - set(_KEPT if job.published else ())
    return {name: values for name, values in columns.items() if name not in spare}


@quiet
def _ax_in_years(group: Group) -> tuple[Group, Ints]:
    """The group with `ax` in years, and the members that had it as a share of the width."""
    if "ax" not in group.columns:
        return group, group.members[:0]
    ax = group.columns["ax"]
    is_share = published.is_share(group.ages, group.widths, ax)
    if is_share.any():
        of_open_group = np.where(ax > 1, ax, np.nan)
        years = np.where(np.isinf(group.widths), of_open_group, ax * group.widths)
        ax = np.where(is_share[:, None], years, ax)
        group = replace(group, columns={**group.columns, "ax": ax})
    return group, group.members[is_share]


def _can_be_opened(group: Group, job: Job) -> bool:
    """Whether a life table whose last group is labelled as closed still says how it ends."""
    columns, age = group.columns, group.ages[-1]
    if "exposure" in columns or (job.allow_closed and age < 100):
        return False
    if "ex" in columns or "Tx" in columns:
        return True
    if job.allow_closed:
        return False
    if job.published and job.open_age is not None and job.open_age < age:
        return bool(age >= _NEARLY_EXTINCT)
    return "qx" in columns and not (columns["qx"][:, -1] < published.CERTAIN).any()


@quiet
def _completed(group: Group, sex: Ints, job: Job) -> tuple[Group, Ints]:
    """The group with `mx` or deaths, `qx` and `ax` from all its columns; and its doubts."""
    ages, widths, given = group.ages, group.widths, dict(group.columns)
    from_counts = set(COUNTS) <= given.keys()
    if from_counts:
        given["mx"] = given["deaths"] / given["exposure"]
    if "mx" in given and "ex" in given and ages.size > 1:
        # An estimate at one age may stand in every row of its population.
        is_constant = (given["ex"] == given["ex"][:, :1]).all(axis=1, keepdims=True)
        given["ex"] = np.where(is_constant, np.nan, given["ex"])
    is_closed = bool(np.isfinite(widths[-1]))
    if is_closed and _can_be_opened(group, job):
        widths = np.append(widths[:-1], np.inf)
        is_closed = bool(given.keys() & {"ex", "Tx"}) or job.open_age is not None
    elif is_closed:  # The calculation needs an open group, which is empty.
        ages = np.append(ages, ages[-1] + int(widths[-1]))
        given = {n: np.pad(v, ((0, 0), (0, 1)), constant_values=np.nan) for n, v in given.items()}
    found = published.complete(ages, given, sex, is_closed=is_closed, from_counts=from_counts)

    size = group.ages.size
    columns = _without_life_table(group.columns, job)
    mx, qx = found.mx[:, :size], found.qx[:, :size]
    if "ax" in columns or np.isfinite(found.ax).any():
        columns["ax"] = found.ax[:, :size]
    if "qx" in given or not from_counts:
        columns["qx"] = qx
    if from_counts:
        if job.with_status:
            columns["deaths"] = np.where(np.isnan(qx), columns["deaths"], mx * columns["exposure"])
        return replace(group, columns=columns), found.cautions

    columns["mx"] = mx
    states_end = bool(given.keys() & {"mx", "ex", "Lx", "Tx", "ax"})
    has_last = np.isfinite(mx[:, -1])
    if job.allow_closed:  # A fit must not take an assumed rate for an observed one.
        has_open_rate = states_end and not (found.is_assumed & has_last).any()
    else:
        has_open_rate = bool(states_end or has_last.any() or np.isnan(mx).all())
    is_life_table = "exposure" not in given and bool(given.keys() & {"lx", "Lx", "ex"})
    group = Group(group.ages, widths, group.members, columns, False, has_open_rate, is_life_table)
    pooled = job.open_age is not None and job.open_age < group.ages[-1]
    if job.allow_closed or "ex" in job.given or (pooled and not job.published):
        return group, found.cautions
    if pooled and has_open_rate and np.isinf(widths[-1]) and "exposure" not in given:
        group = _closed_at(group, job.open_age, found.ex)
    return group, found.cautions | found.closure


def _closed_at(group: Group, age: int | None, ex: Floats) -> Group:
    """A life table whose open group begins at `age`, with the rate 1 / ex."""
    if age not in group.ages:
        return group
    top = group.ages.tolist().index(age)
    columns = {name: values[:, : top + 1].copy() for name, values in group.columns.items()}
    columns["mx"][:, top] = 1 / ex[:, top]
    for name in columns.keys() & {"qx", "ax"}:
        columns[name][:, top] = np.nan
    widths = np.append(group.widths[:top], np.inf)
    return replace(group, ages=group.ages[: top + 1], widths=widths, columns=columns)


def derive(columns: Mapping[str, Floats]) -> dict[str, Floats]:
    """Some members' columns, with deaths in place of rates where there is an exposure."""
    found = dict(columns)
    if set(COUNTS) <= found.keys():
        found.pop("mx", None)
    elif "mx" in found:
        if np.fmax.reduce(found["mx"], axis=None) == np.inf:
            found["mx"] = np.where(np.isinf(found["mx"]), np.nan, found["mx"])
        if "exposure" in found:
            exposure = found["exposure"]
            found["deaths"] = np.where(exposure == 0, 0.0, found.pop("mx") * exposure)
    return found
