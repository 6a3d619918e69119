"""Small charts as inline SVG, styled by the page.

A report can hold thousands of charts. One of these is about twenty times smaller than a
matplotlib figure of the same plot, and hundreds of times quicker to draw.
"""

from collections.abc import Iterable
from html import escape
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from .._numerics.arrays import Floats

# The units are small enough for whole numbers to place every point.
WIDTH, RIGHT, TOP, BOTTOM = 1000, 970, 60, 105


class Axis:
    """Maps values to places between `start` and `end`, with room for all the given ones."""

    def __init__(self, values: ArrayLike, start: float, end: float, *, log: bool = False) -> None:
        self.start, self.end, self.log = start, end, log
        scaled = self._scaled(values)
        known = scaled[np.isfinite(scaled)]
        low, high = (known.min(), known.max()) if known.size else (0.0, 1.0)
        margin = 0.04 * (high - low) or 0.5
        self.low, self.high = low - margin, high + margin

    def _scaled(self, values: ArrayLike) -> Floats:
        numbers = np.asarray(values, float)
        return np.log10(np.where(numbers > 0, numbers, np.nan)) if self.log else numbers

    def __call__(self, values: ArrayLike) -> Floats:
        share = (self._scaled(values) - self.low) / (self.high - self.low)
        return self.start + share * (self.end - self.start)

    def ticks(self) -> list[tuple[float, str]]:
        """The place and the label of each of a few round values."""
        ends = np.array([self.low, self.high])
        low, high = 10**ends if self.log else ends
        if self.log and high > 10 * low:
            powers = 10 ** np.arange(np.floor(self.low), self.high)
            values = np.outer(powers, [1] if high > 1500 * low else [1, 2, 5]).ravel()
            values = values[(values >= low) & (values <= high)]
        else:
            least = (high - low) / 6
            steps = 10 ** np.floor(np.log10(least)) * np.array([1, 2, 5, 10])
            step = steps[steps >= least][0]
            values = np.arange(np.ceil(low / step), high / step) * step + 0.0  # Not -0.
        return list(zip(self(values).tolist(), map(_short, values.tolist()), strict=True))


def _short(value: float) -> str:
    if abs(value) >= 1e6:
        return f"{value / 1e6:g}M"
    return f"{value / 1e3:g}k" if abs(value) >= 1e4 else f"{value:g}"


class Chart:
    """Axes that hold the values `x` and `y`, and marks on them. A `style` is a CSS class."""

    def __init__(
        self, x: ArrayLike, y: ArrayLike, *, log: bool = False, height: int = 660, left: int = 125
    ) -> None:
        self.height = height
        self.x, self.y = Axis(x, left, RIGHT), Axis(y, height - BOTTOM, TOP, log=log)
        self._marks: list[str] = []

    def _points(self, x: ArrayLike, y: ArrayLike) -> list[str]:
        places = np.column_stack([self.x(x), self.y(y)])
        known = places[np.isfinite(places).all(axis=1)].round().astype(int)
        return [f"{across} {down}" for across, down in known.tolist()]

    def _path(self, style: str, steps: Iterable[str]) -> None:
        if path := "".join(steps):
            self._marks.append(f'<path class="{style}" d="{path}"/>')

    def dots(self, x: ArrayLike, y: ArrayLike, style: str) -> None:
        self._path(f"dots {style}", (f"M{point}h0" for point in self._points(x, y)))

    def line(self, x: ArrayLike, y: ArrayLike, style: str) -> None:
        if points := self._points(x, y):
            self._path(style, ["M", " ".join(points)])

    def segments(self, x1: Floats, y1: Floats, x2: Floats, y2: Floats, style: str) -> None:
        known = np.isfinite(x1 + y1 + x2 + y2)
        ends = self._points(x1[known], y1[known]), self._points(x2[known], y2[known])
        self._path(style, (f"M{first} {second}" for first, second in zip(*ends, strict=True)))

    def row_label(self, y: float, text: str, link: str) -> None:
        """A name to the left of the axes, in place of a tick."""
        label = _text(self.x.start - 12, self.y(y) + 10, text)
        self._marks.append(f'<a class="end" href="{escape(link)}">{label}</a>')

    def svg(self, x_title: str, y_title: str, *, ticks: str = "xy") -> str:
        """`ticks` names the axes that get a scale."""
        x, y = self.x, self.y
        across, down = x.ticks() if "x" in ticks else [], y.ticks() if "y" in ticks else []
        grid = [f"M{place:.0f} {y.start}V{y.end}" for place, _ in across]
        grid += [f"M{x.start} {place:.0f}H{x.end}" for place, _ in down]
        return "".join(
            [
                f'<svg viewBox="0 0 {WIDTH} {self.height}" aria-label="{escape(y_title)}">',
                f'<path class="grid" d="{"".join(grid)}"/>{_text(0, 34, y_title)}<g class="mid">',
                *(_text(place, y.start + 42, label) for place, label in across),
                _text((x.start + x.end) / 2, self.height - 14, x_title),
                '</g><g class="end">',
                *(_text(x.start - 12, place + 11, label) for place, label in down),
                "</g>",
                *self._marks,
                "</svg>",
            ]
        )


def _text(x: Any, y: Any, text: str) -> str:
    return f'<text x="{x:.0f}" y="{y:.0f}">{escape(text)}</text>'
