"""`oldage life-table`: a life table from an open age, an estimator and a curve of your choice."""

from collections.abc import Callable
from functools import partial
from typing import Any

import pandas as pd

from .._accessors import FrameAccessor
from .._chosen.advice import at_advised_ages, warn_of_other_advice
from .._chosen.curve import CURVES, TABLE_OPTIONS, refuse_unused, table_on_curve
from .._errors import OldAgeError, check_choice
from .._files.join import keys_of
from .._labels.jobs.failures import check_errors
from .._methods.estimators.base import ESTIMATORS
from .options import Option, options_from
from .request import Command, Request
from .selection import report_failures

_SUMMARY = "A life table to 110+, with the estimator and the curve that you choose."
_DETAILS = f"""{_SUMMARY}

Life expectancy at the open age is estimated from the totals of the open group. Death rates from
there on follow a curve that gives this value. Below the open age they are the observed ones, and
the deaths are taken as complete. 'oldage correct' makes these choices for you, and corrects for
missing deaths too."""
_CONVENTIONS = TABLE_OPTIONS - {"open_age", "ex", "growth_rate"}
_OWN = [
    Option(
        "open_age",
        "int | Literal['advised'] | None",
        help="Pool the ages from here on, and replace their rates. 'advised' takes the age that "
        "'oldage diagnose' advises for each population. By default it is the table's own open age.",
    ),
    Option(
        "method",
        "str",
        "auto",
        f"The estimator of life expectancy at the open age: {', '.join(ESTIMATORS)}.",
    ),
    Option(
        "ex",
        "str | PerPopulation",
        help="Your own life expectancy at the open age: a number, or a file such as "
        "'oldage estimate' writes. An estimator's name is the same as --method.",
    ),
    Option("curve", "str", "kannisto", f"The curve above the open age: {', '.join(CURVES)}."),
    Option(
        "interval",
        "float | None",
        help="A level such as 0.95, which adds bounds for the death rates. A table without a curve "
        "gets bounds for life expectancy from chance alone. 'oldage correct' gives full ones.",
    ),
    Option(
        "plain",
        "bool",
        help="No extrapolation: the table ends at the open age, closed by 1 / death rate "
        "unless --method or --ex is given.",
    ),
]


def _plain(accessor: FrameAccessor, **options: Any) -> pd.DataFrame:
    refuse_unused(options, TABLE_OPTIONS, "--plain")
    return accessor.life_table(**options, errors="ignore")


def _on_curve(accessor: FrameAccessor, *, ages: "pd.Series[int]", **options: Any) -> pd.DataFrame:
    own_open_ages = ages[~(ages.shift(-1) > ages)]
    asked = {name for name, value in options.items() if value is not None} - {"max_age"}
    # Nothing is left to extrapolate, unless the user asks for an estimate all the same.
    if own_open_ages.min() >= options.get("max_age", 110) and asked <= _CONVENTIONS:
        return _plain(accessor, **{name: options[name] for name in asked})
    return table_on_curve(accessor, **options)


def _run(request: Request) -> int:
    options = dict(request.options)
    check_errors(errors := options.pop("errors", "warn"))
    if "method" in options:
        if "ex" in options:
            raise OldAgeError("Give --method or --ex, not both.")
        options["ex"] = options.pop("method")
        check_choice("method", options["ex"], ESTIMATORS)
    if isinstance(age := options.get("open_age"), str) and age != "advised":
        raise OldAgeError(f"--open-age takes a number or 'advised', not {age!r}.")
    accessor = request.read()
    make: Callable[..., pd.DataFrame]
    if options.pop("plain", False):
        make = partial(_plain, **options)
    else:
        make = partial(_on_curve, ages=accessor.rows["age"], **options)
    if age == "advised":
        table = at_advised_ages(
            accessor.rows, accessor.table, make, same_for_sexes=options.get("coherent", False)
        )
    else:
        table = make(accessor)
        if errors != "ignore":
            warn_of_other_advice(accessor.rows, table)
    report_failures(table, keys_of(table), errors)
    return request.deliver_life_tables(table, plain_first=True)


def life_table_command() -> Command:
    options = {one.name: one for one in _OWN}
    options |= options_from([*CURVES.values(), FrameAccessor.life_table], without=options)
    return Command("life-table", _SUMMARY, _run, options, _DETAILS)
