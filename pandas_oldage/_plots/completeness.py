"""The diagnostic plots of the death distribution methods."""

from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from .._errors import OldAgeError
from .._wording import call, option
from .data import Data, Table, by_population, names_in
from .figure import Drawn, Figure, Mark, Where
from .layout import varying
from .ticks import whole_ticks

_USED = {"marker": "o", "linestyle": "", "markersize": 5, "color": "C0"}
_LEFT_OUT = _USED | {"markerfacecolor": "white"}
_FITTED: dict[str, Any] = {"color": "C1", "linewidth": 1.5}
_COMPLETE: dict[str, Any] = {"color": "0.4", "linewidth": 1, "linestyle": ":"}


def _points(table: Table, column: str, usual: str, method: str | None, ages: Any) -> Data:
    """The rows of `completeness(by_age=True)`, which are made here if the table has counts."""
    if column not in names_in(table):
        if "deaths" not in names_in(table):
            raise OldAgeError(
                f"This plot needs the counts, or the result of {call('completeness', by_age=True)}."
            )
        options = {} if ages is None else {"ages": ages}
        accessor: Any = table.oldage
        table = accessor.completeness(method or usual, by_age=True, errors="ignore", **options)
    elif method is not None or ages is not None:
        raise OldAgeError(f"A result has its own {option('method')} and {option('ages')}.")
    data = by_population(table)
    data = replace(data, keys=[key for key in data.keys if key not in ("open_age", "start_age")])
    return data.where(data.rows["status"] != "no data").with_values(column)


def _has_two_censuses(table: Table) -> bool:
    return "growth_span" in names_in(table)


def _dots(panel: Any, x: "pd.Series[Any]", y: "pd.Series[Any]", used: "pd.Series[Any]") -> None:
    panel.plot(x[~used], y[~used], **_LEFT_OUT)
    panel.plot(x[used], y[used], **_USED)


def _note(panel: Any, row: "pd.Series[Any]", completeness: float, census_ratio: float) -> None:
    text = f"Completeness {completeness:.2f}" if row["status"] == "ok" else "No estimate"
    if np.isfinite(census_ratio):
        text += f"\nCensus ratio {census_ratio:.3f}"
    panel.text(0.03, 0.97, text, transform=panel.transAxes, va="top", size="small")


def _marks(fitted: str) -> list[Mark]:
    return [
        Mark("ages used", _USED),
        Mark("other ages", _LEFT_OUT),
        Mark(fitted, _FITTED),
        Mark("if no death were missing", _COMPLETE),
    ]


def growth_balance(table: Table, method: str | None, ages: Any, ax: Where) -> Drawn:
    usual = "ggb" if _has_two_censuses(table) else "brass"
    data = _points(table, "entry_less_growth", usual, method, ages)
    figure = Figure(data, varying(data), None, ax, share=(False, False))
    for panel, every in figure:
        rows = every.dropna(subset="entry_less_growth")
        if rows.empty:
            continue
        x, y, used = rows["death_rate_above"], rows["entry_less_growth"], rows["in_line"]
        first, ends = rows.iloc[0], np.array([0, x.max()])
        panel.plot(ends, first["intercept"] + ends, **_COMPLETE)
        panel.plot(ends, first["intercept"] + first["slope"] * ends, **_FITTED)
        _dots(panel, x, y, used.astype(bool))
        # The young ages crowd together, so only points that stand apart get their age.
        apart = x.diff() > 0.05 * x.max()
        for age, point in zip(rows["age"][apart], np.c_[x, y][apart], strict=True):
            panel.annotate(f"{age}+", point, (5, -9), textcoords="offset points", size="x-small")
        panel.margins(0.08)
        panel.locator_params(nbins=5)
        ratio = np.nan if first["method"] == "seg" else first["census_ratio"]
        _note(panel, first, 1 / first["slope"], ratio)
    return figure.finish(
        "Registered death rate above each age",
        "Entry rate less growth rate",
        _marks("fitted line"),
        legend_below=True,
    )


def extinct_generations(table: Table, method: str | None, ages: Any, ax: Where) -> Drawn:
    usual = "ggb_seg" if _has_two_censuses(table) else "preston_coale"
    data = _points(table, "completeness_at_age", usual, method, ages)
    figure = Figure(data, varying(data), None, ax)
    for panel, rows in figure:
        first, used = rows.iloc[0], rows["in_average"].astype(bool)
        panel.axhline(1, **_COMPLETE)
        panel.plot([first["start_age"], first["end_age"]], [first["completeness"]] * 2, **_FITTED)
        _dots(panel, rows["age"], rows["completeness_at_age"], used)
        panel.margins(y=0.3)
        whole_ticks(panel.xaxis)
        _note(panel, first, first["completeness"], first["census_ratio"])
    return figure.finish(
        "First age of the group", "Completeness", _marks("their average"), legend_below=True
    )
