"""Counts by age, and the Lexis surface."""

from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from .._errors import OldAgeError, require
from .._numerics.arrays import Floats
from .._wording import option
from .data import Data, count, times
from .estimates import series_keys
from .figure import Drawn, Figure, Mark, Where
from .layout import varying
from .rates import from_age
from .ticks import log_axis, plain_number, whole_ticks

_COUNTED = {"exposure": "People", "deaths": "Deaths"}


def ages(data: Data, of: str | None, start_age: int | None, ax: Where) -> Drawn:
    of = of or ("deaths" if "deaths" in data.rows and "exposure" not in data.rows else "exposure")
    data.need([of], "An age distribution is drawn from a population or from deaths.")
    data = from_age(data, start_age).with_values(of)
    figure = Figure(data, varying(data), None, ax, share=(True, False))
    marks = []
    for panel, rows in figure:
        closed = rows[~rows["open"]]
        single = closed["width"] == 1
        is_round = single & (closed["age"] % 5 == 0) & (single.sum() >= 10)
        panel.bar(
            closed["middle"] - 0.5 * single.all(),
            closed[of] / closed["width"],
            closed["width"] - 0.15,
            color=np.where(is_round, "C1", "C0").tolist(),
            linewidth=0,
        )
        if is_round.any():
            marks = [Mark("ages that end in 0 or 5", {"color": "C1", "linewidth": 5})]
        for age, value in rows.loc[rows["open"], ["age", of]].dropna().to_numpy():
            note = f"Not drawn: {value:,.0f} at {age:.0f}+"
            panel.text(1, 0.99, note, transform=panel.transAxes, ha="right", va="top", size="small")
        panel.margins(y=0.15)
        panel.yaxis.set_major_formatter(plain_number)
        whole_ticks(panel.xaxis)
    return figure.finish(
        "Age", f"{_COUNTED[of]} per year of age", marks, grid="y", legend_below=True
    )


def _surface(rows: pd.DataFrame, of: str) -> tuple[Floats, Floats, Floats]:
    """The edges in time and age, and the values between them. A gap in the dates stays empty."""
    rows = rows.drop_duplicates(["time", "age"], keep="last")
    values = rows["mx"] if of in ("mx", "change") else rows[of] / rows["width"]
    dates = np.unique(rows["time"])
    low, high = rows["age"].to_numpy(int), (rows["age"] + rows["width"]).to_numpy(int)
    first, widths = low.min(), high - low
    grid = np.full((high.max() - first, dates.size), np.nan)
    within = np.arange(widths.sum()) - np.repeat(widths.cumsum() - widths, widths)
    cells = np.repeat(low - first, widths) + within
    grid[cells, np.repeat(np.searchsorted(dates, rows["time"]), widths)] = np.repeat(
        values.where(values > 0).to_numpy(float), widths
    )
    if of == "change":
        grid = 100 * np.expm1(
            np.diff(np.log(grid), prepend=np.nan) / np.diff(dates, prepend=np.nan)
        )
    step = np.diff(dates).min() if dates.size > 1 else 1.0
    edges = np.unique(np.round([dates - step / 2, dates + step / 2], 6))
    spread = np.full((len(grid), edges.size - 1), np.nan)
    spread[:, np.searchsorted(edges, np.round(dates - step / 2, 6))] = grid
    return edges, np.arange(first, high.max() + 1.0), spread


def lexis(data: Data, of: str, start_age: int | None, ax: Where) -> Drawn:
    name = "mx" if of == "change" else of
    data.need([name], f"Give deaths and exposures, or choose another {option('of')}.")
    across = "Year"
    if "cohort" in data.keys and "year" not in data.keys:
        keys = ["year" if key == "cohort" else key for key in data.keys]
        data = replace(data, rows=data.rows.rename(columns={"cohort": "year"}), keys=keys)
        across = "Year of birth"
    if "year" not in data.keys or count(data.rows, ["year"]) < 2:
        raise OldAgeError("A Lexis surface needs several years. For one date, plot the rates.")
    data = from_age(data, start_age)
    data = replace(data, rows=data.rows.assign(time=times(data.rows))).where(~data.rows["open"])
    data.where(data.rows[name] > 0).with_values(name)
    figure = Figure(data, series_keys(data), None, ax)
    surfaces = [_surface(rows, of) for _, rows in figure]
    values = np.concatenate([grid[np.isfinite(grid)] for *_, grid in surfaces])
    if not values.size:
        raise OldAgeError("There is nothing to draw: no age has rates at two successive dates.")
    colours = require("matplotlib.colors", "plot")
    style: dict[str, Any] = {"norm": colours.LogNorm(values.min(), values.max()), "cmap": "magma_r"}
    if of in _COUNTED:  # On a log scale, the last few survivors would hide the cohorts.
        style = {"norm": colours.Normalize(0, values.max()), "cmap": "magma_r"}
    elif of == "change":
        limit = max(np.percentile(np.abs(values), 90), 0.1)
        style = {"norm": colours.Normalize(-limit, limit), "cmap": "RdBu_r"}
    for panel, surface in zip(figure.axes, surfaces, strict=True):
        mesh = panel.pcolormesh(*surface, rasterized=True, **style)
        panel.set_facecolor("0.85")
        whole_ticks(panel.xaxis)
        whole_ticks(panel.yaxis)
    if of == "change":
        figure.colour_bar(mesh, "Change in the death rate (% a year)", extend="both")
    elif of == "mx":
        log_axis(figure.colour_bar(mesh, "Death rate").ax.yaxis)
    else:
        bar = figure.colour_bar(mesh, f"{_COUNTED[of]} per year of age")
        bar.ax.yaxis.set_major_formatter(plain_number)
    return figure.finish(across, "Age", grid="")
