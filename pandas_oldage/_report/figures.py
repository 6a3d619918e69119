"""The report's plots."""

from collections.abc import Iterator, Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from .._numerics.arrays import Floats
from .chart import BOTTOM, TOP, Chart

Columns = Mapping[Any, Any]
"""One population's columns by age, as arrays."""

MAX_NAMED = 60  # The populations in a ranking that has a row for each.
_ROW, _NAME_LENGTH = 44, 26
_FIRST_AGE = 40


class Picture(NamedTuple):
    svg: str
    caption: str
    legend: Sequence[tuple[str, str]]
    """The CSS classes of each kind of mark, and what it shows."""


def _middles(ages: Any) -> Floats:
    """An open group stands where a closed one like the last would."""
    widths = np.diff(ages)
    middles: Floats = ages + np.append(widths, widths[-1] if widths.size else 1) / 2
    return middles


def rates(table: Columns, reported: Columns) -> Picture:
    """A life table's death rates beside those of the input, which has its own age groups."""
    first = _FIRST_AGE if reported["age"][0] < _FIRST_AGE < reported["age"][-1] else 0
    x, shown = _middles(table["age"]), table["age"] >= first
    kept, replaced = shown & ~table["replaced"], shown & table["replaced"]
    given = (reported["age"] >= first) & ~reported["open"]
    dots = _middles(reported["age"])[given], reported["mx"][given]
    chart = Chart(x[shown], np.append(table["mx"][shown], dots[1]), log=True)
    chart.dots(*dots, "grey")
    legend = [("dots grey", "as reported")]
    if (np.abs(table["mx"] - table.get("mx_reported", np.nan)) > 1e-9 * table["mx"])[kept].any():
        chart.dots(x[kept], table["mx"][kept], "blue")
        legend.append(("dots blue", "adjusted"))
    if replaced.any():
        chart.line(x[replaced], table["mx"][replaced], "blue")
        legend.append(("blue", "smooth curve"))
    return Picture(chart.svg("Age", "Death rate (log scale)"), "", legend)


def reported_rates(reported: Columns) -> Picture:
    closed = ~reported["open"]
    x, mx = _middles(reported["age"])[closed], reported["mx"][closed]
    chart = Chart(x, mx, log=True)
    chart.dots(x, mx, "grey")
    return Picture(chart.svg("Age", "Death rate (log scale)"), "", [("dots grey", "as reported")])


def _used_and_not(chart: Chart, x: Floats, y: Floats, used: Any) -> list[tuple[str, str]]:
    chart.dots(x[~used], y[~used], "grey")
    chart.dots(x[used], y[used], "blue")
    return [("dots blue", "ages used"), ("dots grey", "other ages"), ("dashed", "if complete")]


def completeness(balance: Columns, generations: Columns) -> Iterator[Picture]:
    """The two diagnostic plots, from `completeness(by_age=True)` by `ggb` and by `ggb_seg`."""
    x, y = balance["death_rate_above"], balance["entry_less_growth"]
    if balance["status"][0] == "ok" and (known := np.isfinite(x + y)).any():
        ends = np.array([0, x[known].max()])
        complete, fitted = (balance["intercept"][0] + b * ends for b in (1, balance["slope"][0]))
        chart = Chart(ends, np.concatenate([y, complete, fitted]))
        chart.line(ends, complete, "dashed")
        chart.line(ends, fitted, "orange")
        legend = _used_and_not(chart, x, y, balance["in_line"])
        yield Picture(
            chart.svg("Registered death rate above each age", "Entry rate less growth rate"),
            f"For comparison, growth balance gives {balance['completeness'][0]:.0%} completeness.",
            [("orange", "fitted line"), *legend],
        )
    if generations["status"][0] == "ok":
        x, y = generations["age"], generations["completeness_at_age"]
        used, level = generations["in_average"], generations["completeness"][0]
        chart = Chart(x, np.append(y, [1, level - 0.1, level + 0.1]))
        chart.line(x[[0, -1]], [1, 1], "dashed")
        chart.line(x[used][[0, -1]], [level, level], "orange")
        legend = _used_and_not(chart, x, y, used)
        yield Picture(
            chart.svg("Age", "Completeness"),
            f"Extinct generations, adjusted by that line, give {level:.0%}.",
            [("orange", "average"), *legend],
        )


def ages(counts: Columns) -> Iterator[Picture]:
    """The age distributions, with round ages marked to show heaping."""
    widths = np.diff(counts["age"])
    x = counts["age"][:-1] + (widths - 1) / 2
    is_round = (widths == 1) & (x % 5 == 0) & ((widths == 1).sum() >= 10)
    legend = [("orange", "ages that end in 0 or 5")] if is_round.any() else []
    for name, title in (("exposure", "People"), ("deaths", "Deaths")):
        if name in counts and widths.size:
            y = counts[name][:-1] / widths
            chart = Chart(x, np.append(y, 0))
            style = "blue" if widths.size > 30 else "blue bars"
            for bars, own in ((~is_round, style), (is_round, "orange")):
                chart.segments(x[bars], 0 * y[bars], x[bars], y[bars], own)
            caption = f"As reported, below age {counts['age'][-1]}."
            yield Picture(chart.svg("Age", f"{title} per year of age"), caption, legend)


def _estimates(rows: pd.DataFrame, age: int) -> tuple[Floats, list[tuple[str, str]]]:
    """The estimate, its bounds and the reported value as four rows, and their legend."""
    names = [f"e{age}{suffix}" for suffix in ("", "_lower", "_upper", "_reported")]
    values = rows.reindex(columns=names).to_numpy(float).T
    legend = [("dots blue", "estimate"), ("band", "interval"), ("dots grey", "as reported")]
    known = np.isfinite(values[[0, 1, 3]]).any(axis=1)
    return values, [entry for entry, shown in zip(legend, known, strict=True) if shown]


def ranking(rows: pd.DataFrame, age: int, title: str, scale: pd.DataFrame) -> Picture:
    """Populations in order of life expectancy. The axis has room for all rows of `scale`."""
    rows = rows.sort_values(f"e{age}", ascending=False)
    (ex, lower, upper, reported), legend = _estimates(rows, age)
    extent, rank = _estimates(scale, age)[0], np.arange(len(rows), dtype=float)
    label, names = f"Life expectancy at {age}", rows["area"].tolist()
    if len(rows) > MAX_NAMED:
        chart = Chart(rank + 1, extent)
        chart.segments(rank + 1, lower, rank + 1, upper, "band")
        chart.dots(rank + 1, reported, "grey small")
        chart.dots(rank + 1, ex, "blue small")
        caption = f"Highest: {'; '.join(names[:3])}. Lowest: {'; '.join(names[:-4:-1])}."
        return Picture(chart.svg("Rank", f"{title}: {label}" if title else label), caption, legend)
    names = [n if len(n) <= _NAME_LENGTH else f"{n[: _NAME_LENGTH - 1]}…" for n in names]
    height, left = TOP + BOTTOM + _ROW * (len(rows) + 1), 40 + 17 * max(map(len, names))
    chart = Chart(extent, [0.5, 0.5 - len(rows)], height=height, left=left)
    chart.segments(lower, -rank, upper, -rank, "band")
    chart.dots(reported, -rank, "grey")
    chart.dots(ex, -rank, "blue")
    for place, name, link in zip(rank, names, rows["link"], strict=True):
        chart.row_label(-place, name, link)
    return Picture(chart.svg(label, title, ticks="x"), "", legend)


def trend(rows: pd.DataFrame, age: int, title: str, scale: pd.DataFrame) -> Picture:
    """One series over time. The axis has room for all rows of `scale`."""
    (ex, lower, upper, reported), legend = _estimates(rows, age)
    time, label = rows["time"].to_numpy(float), f"Life expectancy at {age}"
    chart = Chart(time, _estimates(scale, age)[0])
    chart.segments(time, lower, time, upper, "band")
    chart.dots(time, reported, "grey")
    chart.dots(time, ex, "blue")
    return Picture(chart.svg("Year", f"{title}: {label}" if title else label), "", legend)
