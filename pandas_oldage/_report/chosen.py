"""The report's table when the user names an estimator or a curve, in the columns of `correct`."""

from collections.abc import Callable
from functools import partial
from typing import Any

import pandas as pd

from .._accessors import FrameAccessor
from .._chosen.advice import at_advised_ages, warn_of_other_advice
from .._chosen.curve import refuse_unused, table_on_curve
from .._errors import OldAgeError, check_choice
from .._files.join import keys_of
from .._methods.estimators.base import ESTIMATORS, options_of
from .._methods.options import check_interval
from .._numerics.closed_forms import AGES
from .._wording import option


def chosen_tables(
    accessor: FrameAccessor,
    history: pd.DataFrame | None,
    *,
    method: str = "auto",
    curve: str = "kannisto",
    open_age: int | None = None,
    interval: float | None = 0.95,
    **options: Any,
) -> pd.DataFrame:
    """The table of `oldage life-table`, by default at the advised open ages.

    `history` is a tidy table that also has the dates that were not selected.
    """
    reason = f"{option('method')} or {option('curve')}"
    refuse_unused(options, ("growth_rate", "by"), reason)
    method = method.replace("-", "_")
    check_choice("method", method, ESTIMATORS)
    make: Callable[..., pd.DataFrame] = partial(
        _table, method=method, curve=curve, level=check_interval(interval), **options
    )
    rows = accessor.tidy(by=options.get("by"))
    if open_age is None:
        return at_advised_ages(rows, rows if history is None else history, make)
    table = make(accessor, open_age=open_age)
    warn_of_other_advice(rows, table)
    return table


def _table(
    accessor: FrameAccessor, *, method: str, curve: str, level: float | None, **options: Any
) -> pd.DataFrame:
    if "growth_rate" not in options_of(method):
        options.pop("growth_rate", None)
    table = table_on_curve(accessor, curve=curve, ex=method, **options)
    table = table.rename(columns={"extrapolated": "replaced", "in_range": "bend_in_range"})
    keys = keys_of(table)

    def beside(rows: pd.DataFrame, on: list[str]) -> pd.DataFrame:
        on_keys = [*keys, *on]
        return table.merge(rows, "left", on_keys) if on_keys else table.merge(rows, "cross")

    # The estimators have an interval at the open age alone, and only for the usual open ages.
    if table["open_age"].dropna().between(AGES[0], AGES[-1]).all():
        options["interval"] = level
    found = accessor.life_expectancy(method, errors="ignore", **options)
    if "ex_lower" in found:
        bounds = found[[*keys, "ex_lower", "ex_upper"]].assign(age=found["open_age"])
        table = beside(bounds, ["age"])
        found = found.rename(columns={"ex_lower": "ex_open_lower", "ex_upper": "ex_open_upper"})
    used = ["ex_open_lower", "ex_open_upper", "base", "in_range"]
    table = beside(found.filter([*keys, *(name for name in used if name not in table)]), [])
    try:
        plain = accessor.life_table(by=options.get("by"), errors="ignore")
    except OldAgeError:  # A table that ends in a closed group has none.
        return table
    at_60 = plain.loc[plain["age"] == 60, [*keys, "ex"]].rename(columns={"ex": "e60_reported"})
    return beside(at_60, []) if len(at_60) else table
