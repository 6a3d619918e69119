"""Life expectancy by year or by method, and the errors of a backtest."""

from collections.abc import Hashable
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from .._errors import OldAgeError, listing
from .._labels.findings import LABELS
from .._labels.jobs.job import By
from .._wording import call, either, option
from .data import Data, count, matched, times
from .figure import Drawn, Figure, Mark, Where
from .layout import named_keys, split, title_of, too_many, varying
from .rates import BAND, BAND_MARK
from .ticks import whole_ticks

_TRUTH: dict[str, Any] = {"color": "black", "linestyle": "--", "linewidth": 1.2}
_REPORTED: dict[str, Any] = {"marker": "o", "linestyle": "none", "mfc": "none", "ms": 4.5}
_MAX_ROWS = 60


def _age(value: object = ...) -> str:
    """On the command line, --age names a column."""
    return either(option("age", value), option("at_age", value))


def at_age(data: Data, age: int | None) -> Data:
    """The rows of a life table, or of estimates at several open ages, for one age."""
    name = "age" if "age" in data.rows else "open_age"
    if age is None and name == "age":
        raise OldAgeError(f"The table has life expectancy at every age. Choose one with {_age()}.")
    if age is None or name not in data.rows:
        return data
    if not (data.rows[name] == age).any():
        ages = sorted(data.rows[name].dropna().unique().tolist())
        raise OldAgeError(f"{_age(age)} is not in the table, which has {listing(ages)}.")
    rows = data.rows[data.rows[name] == age]
    if name == "open_age":
        return replace(data, rows=rows)
    keys = data.keys
    # Where and how a life table was closed are findings, unless tables were stacked by them.
    for finding in ("open_age", "method"):
        others = [key for key in keys if key != finding]
        keys = others if count(rows, others) == len(rows) else keys
    if f"e{age}_reported" in rows:
        rows = rows.assign(reported=rows[f"e{age}_reported"])
    return replace(data, rows=rows.drop(columns="age"), keys=keys)


def _with_truth(data: Data, truth: Data, age: int | None) -> Data:
    truth.need(["ex"], f"{option('truth')} takes a life table, or an estimator's result.")
    if age is None and "age" in truth.rows:
        raise OldAgeError(f"{option('truth')} has all ages. Choose one with {_age()}.")
    values = matched(at_age(truth, age), data, "truth")[[*data.keys, "ex"]]
    rows = data.rows.drop(columns="truth", errors="ignore")
    values = values.rename(columns={"ex": "truth"})
    rows = rows.merge(values, "left", data.keys) if data.keys else rows.merge(values, "cross")
    return replace(data, rows=rows)


def estimates(
    data: Data, truth: Data | None, age: int | None, hue: Hashable, col: By, ax: Where
) -> Drawn:
    data.need(["ex"], "Plot the result of an estimator, or a life table.")
    data = at_age(data, age).with_values("ex")
    if age is None and "open_age" in data.rows and count(data.rows, ["open_age"]) == 1:
        age = int(data.rows["open_age"].iloc[0])
    # 'auto' may have picked a method that is also there by name.
    data = data.where(~data.rows.duplicated([*data.keys, "ex"]))
    if count(data.rows, data.keys) < len(data.rows):
        raise OldAgeError(
            f"Several rows have the same {listing(data.keys) or 'keys'}. Add a column of text that "
            f"tells them apart{either(', as in .assign(variant=...)', '')}."
        )
    if truth is not None:
        data = _with_truth(data, truth, age)
    label = f"Life expectancy at {'the open age' if age is None else age} (years)"
    marks = [Mark("truth", _TRUTH)] if "truth" in data.rows else []
    if "reported" in data.rows:
        marks.append(Mark("as reported", _REPORTED))
    if {"ex_lower", "ex_upper"} <= set(data.rows):
        marks.append(BAND_MARK)
    if "year" in data.keys and count(data.rows, ["year"]) > 1:
        return _over_time(data, hue, col, ax, label, marks)
    if hue is not None:
        raise OldAgeError(
            f"{option('hue')} has no use at a single date. Use {option('col')} for panels."
        )
    return _at_one_date(data, col, ax, label, marks)


def series_keys(data: Data) -> list[Hashable]:
    """The keys that tell time series apart: not those that only spell the year another way."""
    years = count(data.rows, ["year"])
    keys = [
        key
        for key in data.keys
        if key not in ("year", "territory")
        and not (
            (key in ("year1", "year2") or years > 2)
            and count(data.rows, [key]) == count(data.rows, [key, "year"]) == years
        )
    ]
    return varying(replace(data, keys=keys))


def _over_time(
    data: Data, hue: Hashable, col: By, ax: Where, label: str, marks: list[Mark]
) -> Drawn:
    if "year" in [*named_keys(data, "hue", hue), *named_keys(data, "col", col)]:
        raise OldAgeError(
            f"The year is this plot's axis. Give {option('hue')} and {option('col')} other keys."
        )
    data = replace(data, rows=data.rows.assign(time=times(data.rows)))
    figure = Figure.of_curves(data, hue, col, ax, series_keys(data))
    breaks = ["territory"] if "territory" in data.keys else []
    has_bounds = {"ex_lower", "ex_upper"} <= set(data.rows)
    for panel, part in figure:
        for colour, curve in figure.curves(part):
            for rows in split(curve.sort_values("time"), breaks):
                known = rows["ex"].notna()
                alone = (
                    known & ~known.shift(1, fill_value=False) & ~known.shift(-1, fill_value=False)
                )
                shown = (alone | (len(rows) <= 15)).tolist()
                panel.plot(rows["time"], rows["ex"], "o-", color=colour, ms=3.5, markevery=shown)
                if "reported" in rows:
                    panel.plot(rows["time"], rows["reported"], color=colour, **_REPORTED)
                if has_bounds:
                    bounds = rows["ex_lower"], rows["ex_upper"]
                    panel.fill_between(rows["time"], *bounds, color=colour, **BAND)
        if "truth" in part:
            own = [figure.hue] if figure.hue not in (None, "method") else []
            for rows in split(part.dropna(subset="truth"), [*own, *breaks]):
                rows = rows.sort_values("time").drop_duplicates("time")
                panel.plot(rows["time"], rows["truth"], label="truth", **_TRUTH)
        whole_ticks(panel.xaxis)
    return figure.finish("Year", label, marks)


def _places(data: Data, names: list[Hashable]) -> "tuple[pd.Series[Any], list[str]]":
    """Each row's place on an axis of categories, and their labels."""
    parts = split(data.rows, names)
    if len(parts) > _MAX_ROWS:
        raise too_many(data, names, f"rows (over {_MAX_ROWS})")
    places = pd.concat([pd.Series(place, part.index) for place, part in enumerate(parts)])
    return places, [title_of(part, names) for part in parts]


def _at_one_date(data: Data, col: By, ax: Where, label: str, marks: list[Mark]) -> Drawn:
    columns = named_keys(data, "col", col)
    keys = [key for key in varying(data, columns) if key not in columns]
    along: list[Hashable] = [key for key in keys if key in LABELS and key != "open_age"] or keys
    places, labels = _places(data, along)
    panels = [*columns, *(key for key in keys if key not in along)]
    figure = Figure(data, panels, None, ax, share=(False, True), height=1.2 + 0.25 * len(labels))
    has_bounds = {"ex_lower", "ex_upper"} <= set(data.rows)
    for panel, rows in figure:
        y = places[rows.index]
        if has_bounds:
            panel.hlines(y, rows["ex_lower"], rows["ex_upper"], "C0", alpha=0.2, linewidth=7)
        panel.plot(rows["ex"], y, "o", color="C0")
        if "reported" in rows:
            panel.plot(rows["reported"], y, color="C0", **_REPORTED)
        if "truth" in rows:
            panel.vlines(rows["truth"], y - 0.5, y + 0.5, **_TRUTH)
        panel.set_yticks(range(len(labels)), labels)
        panel.set_ylim(len(labels) - 0.5, -0.5)
    return figure.finish(label, "", marks, legend_below="reported" in data.rows)


def errors(data: Data, col: By, ax: Where) -> Drawn:
    data.need(["error", "method"], f"Plot the result of {call('backtest')}.")
    panels = named_keys(data, "col", col)
    if "open_age" in data.keys and "open_age" not in panels:
        panels.append("open_age")
    rows = data.with_values("error").rows.dropna(subset="error")
    squares = (rows["error"] ** 2).groupby(rows["method"], observed=True).transform("mean")
    best_first = rows.assign(square=squares).sort_values("square", kind="stable")
    places, labels = _places(replace(data, rows=best_first), ["method"])
    data = replace(data, rows=rows)
    figure = Figure(data, panels, None, ax, share=(False, True), height=1.4 + 0.3 * len(labels))
    for panel, part in figure:
        panel.axvline(0, color="0.3", linewidth=0.8)
        scores = {}
        for cases in split(part, ["method"]):
            y, error = places[cases.index[0]], cases["error"].to_numpy(float)
            low, lower, median, upper, high = np.percentile(error, [2.5, 25, 50, 75, 97.5])
            panel.hlines([y, y], [low, lower], [high, upper], "C0", linewidth=[1.2, 7])
            panel.plot(median, y, "|", color="black", markersize=10)
            scores[y] = f"{np.sqrt(np.mean(error**2)):.3f} ({error.size:,})"
        panel.set_yticks(range(len(labels)), labels)
        panel.set_ylim(len(labels) - 0.5, -1.2)
        style: dict[str, Any] = {"va": "center", "fontsize": "small", "color": "0.3"}
        for y, text in {-0.8: "RMSE (cases)", **scores}.items():
            panel.text(1.02, y, text, transform=panel.get_yaxis_transform(), **style)
    marks = [
        Mark("median", {"marker": "|", "linestyle": "none", "color": "black", "markersize": 10}),
        Mark("middle half", {"linewidth": 7}),
        Mark("95% of cases", {"linewidth": 1.2}),
    ]
    return figure.finish("Estimate less truth (years)", "", marks, grid="x", legend_below=True)
