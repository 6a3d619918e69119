"""Running a method in R on a block. The other end is `r-bridge/R/bridge.R`."""

from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np

from .._labels.jobs.block import Block
from .._labels.jobs.job import Text
from .._labels.parsing.columns import COUNTS
from .._numerics.arrays import SEXES, Floats, Ints
from .session import Session, with_r
from .vectors import array_of, doubles, items_of, named_list, texts

_SENT = (*COUNTS, "mx", "at_risk", "ax")
_FROM_R = "pooled in R: "


class Answer(NamedTuple):
    """R's results in the block's shape, NaN where it has none, and its own statuses."""

    values: dict[str, Floats]
    status: Text


def pool_in_r(block: Block, *, open_age: int, mean_age: bool) -> dict[str, Floats]:
    """R's own totals of the open group, from the table's own ages, as columns of a block."""
    if not (block.has_counts and block.is_open[-1]):
        return {}

    def work(r: Session) -> dict[str, Floats]:
        found = r.ours("pooled_totals", _table(r, block, block.columns, {}), open_age, mean_age)
        return {name: array_of(vector) for name, vector in items_of(found).items()}

    return {
        _FROM_R + name: np.broadcast_to(values[:, None], block.deaths.shape)
        for name, values in with_r(work).items()
    }


def run_in_r(
    method: str,
    block: Block,
    options: Mapping[str, Any],
    given: Mapping[str, Floats],
    quantities: Sequence[str],
    ages: Ints | None,
) -> Answer:
    """R's `quantities`. The first is laid out on `ages`, if any; the others are by population."""
    columns, given = dict(block.columns), {**block.given, **given}
    for name in COUNTS:
        if _FROM_R + name in columns:
            total = columns[_FROM_R + name][..., -1:]
            columns[name] = np.concatenate([columns[name][..., :-1], total], axis=-1)
    for name, column in (("mean_age", _FROM_R + "mean_age"), ("growth_rate", "growth_rate")):
        if column in columns:
            given.setdefault(name, columns[column][..., -1])

    def work(r: Session) -> Answer:
        found = r.ours(
            "answer",
            method,
            _table(r, block, columns, given),
            block.shape[1] if len(block.shape) > 1 else 1,
            texts(r, quantities),
            doubles(r, () if ages is None else ages),
            named_list(r, {name: _option(r, value) for name, value in options.items()}),
        )
        values = {name: array_of(vector) for name, vector in items_of(found).items()}
        codes = values.pop("status").reshape(block.shape) - 1
        by_age = None if ages is None else quantities[0]
        return Answer(
            {n: v.reshape(block.shape + (-1,) * (n == by_age)) for n, v in values.items()},
            Text(codes, list(r.ours("statuses"))),
        )

    return with_r(work)


def _option(r: Session, value: Any) -> Any:
    if isinstance(value, str):
        return texts(r, [value])
    if isinstance(value, bool | np.bool_):
        return r.base("as.logical", doubles(r, value))
    return doubles(r, value)


def _table(
    r: Session, block: Block, columns: Mapping[str, Floats], given: Mapping[str, Floats]
) -> Any:
    return named_list(
        r,
        {
            "age": doubles(r, block.ages),
            "last_width": doubles(r, block.widths[-1]),
            "sex": texts(r, (SEXES[code] for code in block.sex.flat)),
            "year": doubles(r, block.year),
            "columns": named_list(r, {n: doubles(r, columns[n]) for n in _SENT if n in columns}),
            "given": named_list(r, {name: doubles(r, values) for name, values in given.items()}),
        },
    )
