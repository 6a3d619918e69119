"""Death rates by age, and how a law fits them."""

from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd

from .._errors import OldAgeError
from .._labels.jobs.job import By
from .._wording import call, option
from .data import Data, matched
from .figure import Drawn, Figure, Mark, Where
from .ticks import log_axis, whole_ticks

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_DOTS: dict[str, Any] = {"marker": "o", "markersize": 3.5, "linestyle": "none"}
_HOLLOW = _DOTS | {"markerfacecolor": "none", "markersize": 4.5, "markeredgewidth": 0.8}
_OPEN = _HOLLOW | {"marker": ">", "markersize": 6}
_LINE: dict[str, Any] = {"linewidth": 1.8}
_THIN: dict[str, Any] = {"linewidth": 0.8}
_DASHED: dict[str, Any] = {"linewidth": 1.2, "linestyle": "--"}
BAND: dict[str, Any] = {"alpha": 0.2, "linewidth": 0}
BAND_MARK = Mark("interval", {"alpha": 0.2, "linewidth": 7})
_RATE = "Death rate (log scale)"
_CONTEXT = 25  # Years of age shown below an extrapolation.


class _Pen:
    """Draws columns against age, and remembers the styles for the legend."""

    def __init__(self) -> None:
        self.marks: dict[str, Mark] = {}

    def draw(
        self, ax: "Axes", rows: pd.DataFrame, name: str, label: str, colour: Any, style: Any
    ) -> None:
        if name in rows and rows[name].notna().any():
            ax.plot(rows["middle"], rows[name], color=colour, label=label, **style)
            self.marks.setdefault(label, Mark(label, style))

    def observed(
        self, ax: "Axes", rows: pd.DataFrame, name: str, label: str, colour: Any, style: Any
    ) -> None:
        """An open group's rate belongs to no one age, so it has a marker of its own."""
        self.draw(ax, rows[~rows["open"]], name, label, colour, style)
        if "marker" in style:
            self.draw(ax, rows[rows["open"]], name, "open group", colour, _OPEN)


def from_age(data: Data, start_age: int | None) -> Data:
    if start_age is None:
        return data
    if start_age > data.rows["age"].max():
        raise OldAgeError(
            f"{option('start_age', start_age)} is above the highest age of the table."
        )
    return data.where(data.rows["age"] >= start_age)


def _positive(rows: pd.DataFrame) -> pd.DataFrame:
    """A rate of zero has no place on a log scale."""
    names = [name for name in rows if str(name).partition("_")[0] == "mx"]
    return rows.assign(**{str(n): rows[n].where((rows[n] > 0) & (rows[n] < np.inf)) for n in names})


def _log_rates(figure: Figure) -> None:
    for ax in figure.axes:
        ax.set_yscale("log")
    for ax in figure.axes:
        log_axis(ax.yaxis)
        whole_ticks(ax.xaxis)


def rates(
    data: Data, observed: Data | None, start_age: int | None, hue: Any, col: By, ax: Where
) -> Drawn:
    data.need(["mx"], "Give deaths and exposures, or rates, or a life table.")
    rows = _positive(data.rows)
    if "replaced" in rows:
        rows["extrapolated"] = rows["replaced"]
    rows["modelled"] = rows["extrapolated"] > 0 if "extrapolated" in rows else "mx_observed" in rows
    if start_age is None and "extrapolated" in rows and rows["modelled"].any():
        start_age = rows["age"][rows["modelled"]].min() - _CONTEXT
    elif start_age is None and "mx_fitted" in rows and rows["mx_fitted"].notna().any():
        start_age = rows["age"][rows["mx_fitted"].notna()].min()
    data = from_age(Data(rows, data.keys, data.is_cube), start_age).with_values("mx")
    below = data.rows[~data.rows["modelled"]]
    adjusted = (
        "mx_reported" in below and ((below["mx"] / below["mx_reported"] - 1).abs() > 1e-9).any()
    )
    parts = [data.rows.assign(is_extra=False)]
    if observed is not None:
        observed.need(["mx"], f"{option('observed')} takes the table with the counts or rates.")
        extra = _positive(matched(observed, data, "observed"))
        extra = extra[extra["age"] >= data.rows["age"].min()]
        parts.append(extra[[*data.keys, "age", "middle", "open", "mx"]].assign(is_extra=True))
    data = Data(pd.concat(parts, ignore_index=True), data.keys, data.is_cube)

    figure, pen = Figure.of_curves(data, hue, col, ax), _Pen()
    dots, hollow, line = (_DOTS, _HOLLOW, _LINE) if not figure.ramp else (_THIN, _THIN, _DASHED)
    for panel, part in figure:
        for colour, curve in figure.curves(part):
            own = curve[~curve["is_extra"]]
            modelled = own[own["modelled"].astype(bool)]
            kept = own.drop(modelled.index)
            pen.observed(panel, kept, "mx", "adjusted" if adjusted else "observed", colour, dots)
            pen.observed(panel, own, "mx_observed", "observed", colour, dots)
            extra = curve[curve["is_extra"]]
            if observed is None and "mx_reported" in own:
                extra = own.assign(mx=own["mx_reported"])
            if len(modelled) and not adjusted:
                extra = extra[extra["age"] >= modelled["age"].min()]
            label = "as reported" if adjusted else "observed, replaced"
            pen.observed(panel, extra, "mx", label, colour, hollow)
            label = "extrapolated" if "extrapolated" in own else "corrected"
            label = "smooth curve" if "replaced" in own else label
            pen.draw(panel, modelled, "mx", label, colour, line)
            if {"mx_lower", "mx_upper"} <= set(own) and not figure.ramp:
                bounds = modelled["mx_lower"], modelled["mx_upper"]
                panel.fill_between(modelled["middle"], *bounds, color=colour, **BAND)
                pen.marks["interval"] = BAND_MARK
    _log_rates(figure)
    return figure.finish("Age", _RATE, list(pen.marks.values()) if len(pen.marks) > 1 else [])


_FIT = {
    "rates": (_RATE, ["mx_observed", "mx_fitted"]),
    "ratio": ("Fitted / observed", ["mx_observed", "mx_fitted"]),
    "residuals": ("Deviance residual", ["deviance", "deaths", "deaths_fitted"]),
    "ageing": ("Yearly rise of the log death rate", ["ageing_observed", "ageing_fitted"]),
    "difference": ("Deviance of the rival less that of the law", ["deviance_difference"]),
}
FIT_VIEWS = tuple(_FIT)


def fit(data: Data, of: str, start_age: int | None, hue: Any, col: By, ax: Where) -> Drawn:
    label, columns = _FIT[of]
    rival = f", with {option('against')}" if of == "difference" else ""
    data.need(columns, f"Plot the result of {call('goodness_of_fit')}{rival}.")
    rows = _positive(data.rows)
    if of == "ratio":
        rows["value"] = rows["mx_fitted"] / rows["mx_observed"]
    elif of == "residuals":
        size = np.sqrt(rows["deviance"].clip(lower=0))
        rows["value"] = np.sign(rows["deaths"] - rows["deaths_fitted"]) * size
    elif of == "difference":
        rows["value"] = rows["deviance_difference"]
    data = from_age(Data(rows, data.keys, data.is_cube), start_age)
    data = data.with_values("value" if "value" in rows else columns[-1])

    figure, pen = Figure.of_curves(data, hue, col, ax), _Pen()
    for panel, part in figure:
        for colour, curve in figure.curves(part):
            closed = curve[~curve["open"]]
            if of == "rates":
                pen.observed(panel, curve, "mx_observed", "observed", colour, _DOTS)
                pen.draw(panel, closed, "mx_fitted", "fitted", colour, _LINE)
            elif of == "ageing":
                # Each is the rise from a group to the next, so it stands between them.
                closed = closed.assign(middle=closed["age"] + closed["width"])
                pen.draw(
                    panel, closed, "ageing_observed", "observed", colour, _DOTS | {"alpha": 0.4}
                )
                pen.draw(panel, closed, "ageing_smoothed", "smoothed", colour, _DASHED)
                pen.draw(panel, closed, "ageing_fitted", "fitted", colour, _LINE)
            else:
                pen.draw(panel, curve, "value", of, colour, _DOTS | {"linestyle": "-", "lw": 0.6})
        whole_ticks(panel.xaxis)
        if "value" in part:
            panel.axhline(1 if of == "ratio" else 0, color="0.3", linewidth=0.8)
        if of == "residuals":
            panel.axhspan(-2, 2, color="0.5", **BAND)
    if of == "rates":
        _log_rates(figure)
    elif of == "ageing":
        _leave_out_noise(figure)
    return figure.finish("Age", label, [] if "value" in rows else list(pen.marks.values()))


def _leave_out_noise(figure: Figure) -> None:
    """The observed rises among the last few survivors would flatten all the rest."""
    curves = figure.data.rows.filter(["ageing_fitted", "ageing_smoothed"]).to_numpy(float)
    low, high = min(np.nanmin(curves), 0), np.nanmax(curves)
    for ax in figure.axes:
        ax.set_ylim(low - 0.05, high + 0.1)
