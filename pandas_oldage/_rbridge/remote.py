"""Running a method in R on a block. The other end is `r-bridge/R/bridge.R`."""

from collections.abc import Mapping, Sequence
from importlib.resources import files
from math import prod
from typing import Any, NamedTuple

import numpy as np

from .._labels.jobs.block import Block
from .._labels.jobs.job import Text
from .._labels.parsing.columns import COUNTS
from .._numerics.arrays import SEXES, Floats, Ints
from .engine import ask
from .faults import FAULTS_BY_AGE

_OF_CENSUSES = ("growth_rate", "growth_span", "migrants")
_SENT = (*COUNTS, "mx", "at_risk", "ax", *_OF_CENSUSES, *FAULTS_BY_AGE)
_FROM_R = "pooled in R: "


class Answer(NamedTuple):
    """R's results in the block's shape, NaN where it has none, and its own statuses."""

    values: dict[str, Floats]
    status: Text
    handed: list[str]
    """The names of the columns and of the values by population that R started from."""


def pool_in_r(block: Block, *, open_age: int, mean_age: bool) -> dict[str, Floats]:
    """R's own totals of the open group, from the table's own ages, as columns of a block."""
    if not (block.has_counts and block.is_open[-1]):
        return {}
    totals = ask("pooled_totals", _table(block, block.columns, {}), open_age, mean_age)
    return {
        _FROM_R + name: np.broadcast_to(values[:, None], block.deaths.shape)
        for name, values in totals.items()
    }


def run_in_r(
    method: str,
    block: Block,
    options: Mapping[str, Any],
    quantities: Sequence[str],
    ages: Ints | None,
) -> Answer:
    """R's `quantities`. The first is laid out on `ages`, if any; the others are by population."""
    columns, given = dict(block.columns), dict(block.given)
    handed = [*(name for name in _SENT if name in columns and name not in given), *given]
    for name in COUNTS:
        if _FROM_R + name in columns:
            total = columns[_FROM_R + name][..., -1:]
            columns[name] = np.concatenate([columns[name][..., :-1], total], axis=-1)
    if _FROM_R + "mean_age" in columns:
        given["mean_age"] = columns[_FROM_R + "mean_age"][..., -1]

    table = _table(block, columns, given)
    options = {**options, "folder": str(files("pandas_oldage") / "coefficients")}
    values = ask("answer", method, table, prod(block.shape[1:]), list(quantities), ages, options)
    codes = values.pop("status").astype(np.int64).reshape(block.shape) - 1
    status = Text(codes, values.pop("statuses"))
    shapes = {} if ages is None else {quantities[0]: (*block.shape, -1)}
    values = {name: found.reshape(shapes.get(name, block.shape)) for name, found in values.items()}
    return Answer(values, status, handed)


def _table(
    block: Block, columns: Mapping[str, Floats], given: Mapping[str, Floats]
) -> dict[str, Any]:
    return {
        "age": block.ages,
        "last_width": block.widths[-1],
        "has_open_rate": block.has_open_rate,
        "has_history": block.has_history,
        "sex": [SEXES[code] for code in block.sex.flat],
        "year": block.year,
        "columns": {name: columns[name] for name in _SENT if name in columns},
        "given": given,
    }
