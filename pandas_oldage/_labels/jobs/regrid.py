"""Putting a group's columns on the age grid that a job asks for."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from ..._errors import OldAgeError, listing
from ..._numerics.arrays import Floats, Ints
from ..._numerics.growth import pooled_growth
from ..._numerics.life_table import rates_from_probabilities
from ..._numerics.quiet import quiet
from ..frames.grid import label
from ..parsing.columns import COUNTS, SUMMED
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


@quiet
def opened(group: Group) -> Group:
    """A published life table that stops at a closed age of 100 or more: its `ex` there opens it."""
    columns = dict(group.columns)
    stops = np.isfinite(group.widths[-1]) and group.ages[-1] >= 100
    if not stops or "ex" not in columns or "exposure" in columns:
        return group
    ex = columns["ex"][:, -1:]
    for name, top in {"mx": 1 / ex, "qx": np.ones_like(ex), "ax": ex}.items():
        if name in columns:
            columns[name] = np.hstack([columns[name][:, :-1], top])
    return replace(group, widths=np.append(group.widths[:-1], np.inf), columns=columns)


def _fault(group: Group, job: Job) -> str | None:
    edges, age = edges_of(group), job.open_age
    if np.isfinite(edges[-1]) and not job.allow_closed:
        return (
            f"The highest age group, {label(group.ages[-1], edges[-1])}, is closed, so the table "
            "seems cut off. Add the higher ages or, if the group is open, mark it in column 'open'"
        )
    if age is None or age in edges:
        return None
    if age > group.ages[-1]:
        return f"open_age={age} is above the highest age. Use {group.ages[-1]} or less"
    if age < group.ages[0]:
        return f"open_age={age} is below the lowest age. Use {group.ages[0]} or more"
    low, high = (int(edge) for edge in edges[np.searchsorted(edges, age) + np.array([-1, 0])])
    return f"open_age={age} lies inside the age group {label(low, high)}. Use {low} or {high}"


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
    names = group.columns.keys()
    below_one = "qx" in names and not (group.columns["qx"][:, -1] >= 1).all()
    has_rate = (below_one or bool(names & {"mx", "ex", "Lx", "ax"})) and edges[-2] == own[-2]
    return Target(
        tuple(edges.tolist()),
        bool(np.isinf(own[-1]) and ("exposure" in names or has_rate)),
        "exposure" not in names and bool(names & {"lx", "Lx", "ex"}),
    )


@quiet
def derive(group: Group, columns: Mapping[str, Floats], sex: Ints) -> dict[str, Floats]:
    """Complete some members' columns: deaths from rates, or rates from a published life table."""
    found = dict(columns)
    lx, person_years, ex, qx = (found.pop(name, None) for name in ("lx", "Lx", "ex", "qx"))
    if set(COUNTS) <= found.keys():
        found.pop("mx", None)
        return found
    if "mx" not in found and (qx is not None or lx is not None):
        if qx is None:
            assert lx is not None
            qx = 1 - np.append(lx[:, 1:], lx[:, :1] * np.nan, axis=1) / lx
            qx[qx < 0] = np.nan
        mx = _rates(group, qx, sex, found.get("ax"))
        if np.isinf(group.widths[-1]):
            if ex is None and lx is not None and person_years is not None:
                ex = person_years / lx
            ex = found.get("ax") if ex is None else ex
            if ex is not None:
                mx[:, -1] = 1 / ex[:, -1]
            elif group.ages.size > 1:
                # Below 1, the last probability can only be that of one more group like the rest.
                last = np.where(qx[:, -1] < 1, qx[:, -1], np.nan)
                mx[:, -1] = -np.log1p(-last) / group.widths[-2]
        found["mx"] = mx
    if "mx" in found:
        if np.fmax.reduce(found["mx"], axis=None) == np.inf:
            found["mx"] = np.where(np.isinf(found["mx"]), np.nan, found["mx"])
        if "exposure" in found:
            exposure = found["exposure"]
            found["deaths"] = np.where(exposure == 0, 0.0, found.pop("mx") * exposure)
    return found


def _rates(group: Group, qx: Floats, sex: Ints, ax: Floats | None) -> Floats:
    if np.isinf(group.widths[-1]):
        return rates_from_probabilities(group.ages, qx, sex, ax)
    # A table that is cut short gets an empty open group for the calculation.
    qx, ax = (a if a is None else np.pad(a, ((0, 0), (0, 1))) for a in (qx, ax))  # type: ignore[assignment]
    return rates_from_probabilities(edges_of(group).astype(np.int64), qx, sex, ax)[:, :-1]


def _pooled_growth(columns: Mapping[str, Floats], ages: slice) -> Floats:
    rate = columns["growth_rate"][:, ages]
    weight, span = (
        columns[name][:, ages] if name in columns else np.ones_like(rate)
        for name in ("exposure", "growth_span")
    )
    return pooled_growth(rate, weight, span)


def regrid(own: Floats, columns: dict[str, Floats], edges: Floats) -> dict[str, Floats]:
    """Columns moved from the groups with the edges `own` to those with `edges`.

    Counts are summed. What the source cannot give is NaN.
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
            if same[i] or (whole[i] and name not in (*SUMMED, "mx", "ax")):
                out[:, i] = values[:, start[i]]
            elif whole[i] and name in SUMMED:
                out[:, i] = values[:, start[i] : stop[i]].sum(axis=1)
            else:
                out[:, i] = np.nan
        result[name] = out
    if "growth_rate" in columns:
        for i in np.flatnonzero(whole & ~same).tolist():
            result["growth_rate"][:, i] = _pooled_growth(columns, slice(start[i], stop[i]))
    return result
