"""Putting a group's columns on the age grid that a job asks for."""

from collections.abc import Callable, Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np
import xarray as xr

from ..._errors import OldAgeError, listing
from ..._numerics.arrays import Floats, Ints, row_sums
from ..._numerics.growth import pooled_growth
from ..._numerics.quiet import quiet
from ..._wording import option
from ..frames.grid import label
from ..parsing.columns import CENSUSES, COUNTS, SUMMED
from .job import Job
from .populations import Group


class Target(NamedTuple):
    """An age grid as the edges of its groups; the last is infinite if the top group is open."""

    edges: tuple[float, ...]
    has_open_rate: bool
    is_life_table: bool

    @property
    def ages(self) -> Ints:
        return np.array(self.edges[:-1], dtype=np.int64)


def edges_of(group: Group) -> Floats:
    return np.append(group.ages, group.ages[-1] + group.widths[-1])


def _fault(group: Group, job: Job) -> str | None:
    edges, age = edges_of(group), job.open_age
    # Rates are never pooled, so it does not matter where they end above the open age.
    is_unused = age is not None and not group.columns.keys() & set(COUNTS)
    if np.isfinite(edges[-1]) and not (job.allow_closed or is_unused):
        return (
            f"The highest age group, {label(group.ages[-1], edges[-1])}, is closed, so the table "
            "seems cut off. Add the higher ages or, if the group is open, mark it in column 'open'"
        )
    if age is None or age in edges:
        return None
    asked = option("open_age", age)
    if age > group.ages[-1]:
        return f"{asked} is above the highest age. Use {group.ages[-1]} or less"
    if age < group.ages[0]:
        return f"{asked} is below the lowest age. Use {group.ages[0]} or more"
    low, high = (int(edge) for edge in edges[np.searchsorted(edges, age) + np.array([-1, 0])])
    return f"{asked} lies inside the age group {label(low, high)}. Use {low} or {high}"


def targets(groups: Sequence[Group], job: Job, describe: Callable[[Ints], str]) -> list[Target]:
    """The grid of each group once the ages from `open_age` on are pooled."""
    faults: dict[str, list[Ints]] = {}
    for group in groups:
        if fault := _fault(group, job):
            faults.setdefault(fault, []).append(group.members)
    if faults:
        texts = [f"{text} (in {describe(np.concatenate(m))})." for text, m in faults.items()]
        raise OldAgeError(" ".join(texts[:8]) + listing([], len(texts) - 8))
    return [_target(group, job.open_age) for group in groups]


def _target(group: Group, open_age: int | None) -> Target:
    own = edges_of(group)
    edges = own if open_age is None else np.append(own[own <= open_age], np.inf)
    has_rate = "mx" in group.columns and group.has_open_rate and edges[-2] == own[-2]
    has_rate = bool(np.isinf(own[-1]) and ("exposure" in group.columns or has_rate))
    return Target(tuple(edges.tolist()), has_rate, group.is_life_table)


def _pooled_growth(columns: Mapping[str, Floats], ages: slice) -> Floats:
    rate = columns["growth_rate"][:, ages]
    weight, span = (
        columns[name][:, ages] if name in columns else np.ones_like(rate)
        for name in ("exposure", "growth_span")
    )
    return pooled_growth(rate, weight, span)


@quiet
def censuses_of(exposure: Any, rate: Any, span: Any) -> tuple[Any, Any]:
    """The two counts whose geometric mean is `exposure`, as arrays or as variables of a cube."""
    change = np.exp(xr.where(exposure == 0, 0.0, rate * span / 2))
    return exposure / change, exposure * change


@quiet
def between_censuses(first: Any, second: Any, span: Any, summed: Any) -> dict[str, Any]:
    """The columns for two pooled censuses. Where one is unknown, the exposure is just `summed`."""
    exposure = np.sqrt(first * second)
    return {
        "exposure": xr.where(np.isnan(exposure), summed, exposure),
        "growth_rate": xr.where(first == second, 0.0, np.log(second / first) / span),
        "growth_span": span,
    }


def regrid(
    own: Floats, columns: dict[str, Floats], edges: Floats, *, as_censuses: bool = False
) -> dict[str, Floats]:
    """Columns moved from the groups with the edges `own` to those with `edges`.

    Counts are summed. What the source cannot give is NaN. With `as_censuses`, the exposure of two
    censuses is the geometric mean of their pooled counts, from which these can be recovered.
    """
    if np.array_equal(own, edges):
        return columns
    position = np.searchsorted(own, edges).clip(max=own.size - 1)
    exists = own[position] == edges
    start, stop = position[:-1], position[1:]
    whole = exists[:-1] & exists[1:]
    same = whole & (stop - start == 1)
    leading = int(np.argmin(np.append(same & (start == np.arange(start.size)), False)))
    result: dict[str, Floats] = {}
    for name, values in columns.items():
        out = np.empty((len(values), start.size))
        out[:, :leading] = values[:, :leading]
        for i in range(leading, start.size):
            if same[i] or (whole[i] and name not in (*SUMMED, "mx", "qx", "ax")):
                out[:, i] = values[:, start[i]]
            elif whole[i] and name in SUMMED:
                out[:, i] = row_sums(values[:, start[i] : stop[i]])
            else:
                out[:, i] = np.nan
        result[name] = out
    for i in np.flatnonzero(whole & ~same).tolist() if "growth_rate" in columns else ():
        ages = slice(start[i], stop[i])
        result["growth_rate"][:, i] = _pooled_growth(columns, ages)
        if as_censuses and columns.keys() >= set(CENSUSES):
            counts = censuses_of(*(columns[name][:, ages] for name in CENSUSES))
            first, second = (count.sum(axis=1) for count in counts)
            span, summed = result["growth_span"][:, i], result["exposure"][:, i]
            result["exposure"][:, i] = between_censuses(first, second, span, summed)["exposure"]
    return result
