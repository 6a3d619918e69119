"""A figure with its panels, colours, titles and legend."""

import math
from collections.abc import Hashable, Iterator, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, TypeAlias

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from .._errors import OldAgeError, listing, require
from .._labels.findings import LABELS
from .._labels.jobs.job import By
from .._wording import option
from .data import Data, count, times
from .layout import (
    MAX_COLOURS,
    MAX_PANELS,
    TIMES,
    choose_hue,
    named_keys,
    split,
    title_of,
    too_many,
    varying,
)

if TYPE_CHECKING:
    from matplotlib.axes import Axes

Where: TypeAlias = "Axes | Sequence[Axes] | NDArray[Any] | None"
Drawn: TypeAlias = "Axes | NDArray[Any]"

_FEW_YEARS = 6


@dataclass(frozen=True)
class Mark:
    """An entry of the legend that explains a style."""

    label: str
    style: dict[str, Any]


class Figure:
    """Panels for some keys, and colours for one."""

    def __init__(
        self,
        data: Data,
        panels: Sequence[Hashable],
        hue: Hashable,
        ax: Where,
        *,
        share: tuple[bool, bool] = (True, True),
        height: float = 0.0,
    ) -> None:
        self._matplotlib = require("matplotlib", "plot")
        if count(data.rows, panels) > MAX_PANELS:
            raise too_many(data, panels, f"panels (over {MAX_PANELS})")
        self.data, self.panels, self.hue = data, list(panels), hue
        self._colours = self._choose_colours()
        self._parts = split(data.rows, panels)
        self._is_ours = ax is None
        self.axes = self._new_axes(share, height) if ax is None else self._given_axes(ax)

    @classmethod
    def of_curves(
        cls, data: Data, hue: Hashable, col: By, ax: Where, keys: Sequence[Hashable] | None = None
    ) -> "Figure":
        """A curve for each population, or for each combination of `keys`."""
        asked, columns = named_keys(data, "hue", hue), named_keys(data, "col", col)
        if len(asked) > 1:
            raise OldAgeError(f"{option('hue')} takes one key. The others become panels.")
        keys = varying(data, [*asked, *columns]) if keys is None else [*keys, *columns]
        hue = asked[0] if asked else choose_hue(data, [k for k in keys if k not in columns])
        return cls(data, [k for k in dict.fromkeys(keys) if k != hue or k in columns], hue, ax)

    def _choose_colours(self) -> dict[str, Any]:
        self.ramp = None
        if self.hue is None:
            return {}
        values = self.data.rows[[self.hue]].drop_duplicates()
        labels = [str(value) for value in values[self.hue]]
        if self.hue in TIMES and len(labels) > _FEW_YEARS:
            years = times(values.set_axis(["year"], axis=1))
            scale = require("matplotlib.colors", "plot").Normalize(years.min(), years.max())
            self.ramp = require("matplotlib.cm", "plot").ScalarMappable(scale, "viridis")
            return dict(zip(labels, map(tuple, self.ramp.to_rgba(years)), strict=True))
        if len(labels) > MAX_COLOURS:
            raise too_many(self.data, [self.hue], f"colours (over {MAX_COLOURS})")
        cycle = self._matplotlib.rcParams["axes.prop_cycle"].by_key().get("color", [])
        if len(cycle) < len(labels):
            pairs = self._matplotlib.colormaps["tab20"].colors
            cycle = [*pairs[::2], *pairs[1::2]]
        return dict(zip(labels, cycle, strict=False))

    def _new_axes(self, share: tuple[bool, bool], height: float) -> "list[Axes]":
        size = len(self._parts)
        in_pairs = size == 4 or (size <= 8 and count(self.data.rows, self.panels[-1:]) == 2)
        columns = 2 if in_pairs else min(size, 3)
        rows = math.ceil(size / columns)
        width, usual = (7.0, 4.4) if size == 1 else (4.2 * columns + 0.8, 3.4)
        _, grid = require("matplotlib.pyplot", "plot").subplots(
            rows,
            columns,
            figsize=(width, (height or usual) * rows + 0.4),
            sharex=share[0],
            sharey=share[1],
            squeeze=False,
            layout="constrained",
        )
        for place in range(size, grid.size):
            grid.flat[place].remove()
            grid.flat[place - columns].tick_params(labelbottom=True)
        self._columns = columns
        return list(grid.flat[:size])

    def _given_axes(self, ax: Where) -> "list[Axes]":
        axes = list(np.ravel(np.array(ax, dtype=object)))
        if not all(isinstance(one, require("matplotlib.axes", "plot").Axes) for one in axes):
            raise OldAgeError(f"{option('ax')} takes a matplotlib Axes, or one for each panel.")
        if len(axes) != len(self._parts):
            by = f", by {listing(self.panels)}" if self.panels else ""
            raise OldAgeError(
                f"{option('ax')} has {len(axes)} axes, but there are {len(self._parts)} "
                f"panels{by}. Give one for each, or select first."
            )
        return axes

    def __iter__(self) -> "Iterator[tuple[Axes, pd.DataFrame]]":
        return zip(self.axes, self._parts, strict=True)

    def curves(self, rows: pd.DataFrame) -> Iterator[tuple[Any, pd.DataFrame]]:
        """A panel's rows by colour."""
        if self.hue is None:
            yield "C0", rows
        else:
            for part in split(rows, [self.hue]):
                yield self._colours[str(next(iter(part[self.hue])))], part

    def finish(
        self,
        x: str,
        y: str,
        marks: Sequence[Mark] = (),
        *,
        grid: str = "both",
        legend_below: bool = False,
    ) -> Drawn:
        """Add titles, labels and the legend. Returns the one Axes, or an array of them."""
        rows = self.data.rows
        constant = [key for key in self.data.keys if count(rows, [key]) == 1]
        # Codes such as the HLD's would crowd out the names.
        common = [k for k in constant if k in (*TIMES, *LABELS) or rows[k].dtype.kind not in "iuf"]
        last = ["year", "sex", *LABELS]
        common = [*(k for k in common if k not in last), *(k for k in last if k in common)]
        heading = title_of(rows, [key for key in common if key not in self.panels][-5:])
        for place, (ax, part) in enumerate(self):
            ax.set_title(title_of(part, self.panels) or heading, fontsize="medium")
            if not self._is_ours or place + self._columns >= len(self.axes):
                ax.set_xlabel(x)
            if not self._is_ours or place % self._columns == 0:
                ax.set_ylabel(y)
            ax.spines[["top", "right"]].set_visible(False)
            ax.set_axisbelow(True)
            if grid:
                ax.grid(axis=grid, color="0.9", linewidth=0.7)  # type: ignore[arg-type]
        if self._is_ours and self.panels:
            self.axes[0].figure.suptitle(heading, fontsize="medium")
        self._legend(marks, legend_below)
        return self.axes[0] if len(self.axes) == 1 else np.array(self.axes, dtype=object)

    def colour_bar(self, colours: Any, label: str, **options: Any) -> Any:
        return self.axes[0].figure.colorbar(colours, ax=self.axes, label=label, **options)

    def _legend(self, marks: Sequence[Mark], below: bool) -> None:
        line = require("matplotlib.lines", "plot").Line2D
        entries = []
        if self.ramp is not None:
            self.colour_bar(self.ramp, str(self.hue).capitalize(), format="%.0f")
        elif self.hue is not None:
            for colour, part in self.curves(self.data.rows):
                entries.append(Mark(title_of(part, [self.hue]), {"color": colour, "lw": 3}))
        entries += [Mark(m.label, {"color": "0.3" if self.hue else "C0"} | m.style) for m in marks]
        if not entries:
            return
        handles = [line([], [], **entry.style) for entry in entries]
        # Labels that begin with an underscore would be dropped, so they are set afterwards.
        options: dict[str, Any] = {"labels": [" "] * len(handles), "fontsize": "small"}
        if self._is_ours and (below or len(self.axes) > 1 or len(entries) > 6):
            columns = min(len(entries), 2 + len(self.axes[:3]))
            legend = self.axes[0].figure.legend(
                handles=handles, loc="outside lower center", ncols=columns, **options
            )
        else:
            legend = self.axes[0].legend(handles=handles, **options)
        legend.set_frame_on(False)
        for text, entry in zip(legend.get_texts(), entries, strict=True):
            text.set_text(entry.label)
