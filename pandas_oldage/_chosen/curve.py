"""A life table on a curve of the user's choice, for `oldage life-table` and the report."""

import inspect
from collections.abc import Collection, Iterable
from typing import Any

import pandas as pd

from .._accessors import FrameAccessor
from .._errors import OldAgeError, check_choice
from .._files.join import keys_of
from .._methods.records import RECORDS
from .._wording import option

CURVES = {
    name.removeprefix("constrained_"): record.function
    for name, record in RECORDS.items()
    if name.startswith("constrained_")
}
TABLE_OPTIONS = inspect.signature(FrameAccessor.life_table).parameters.keys()


def refuse_unused(given: Iterable[str], known: Collection[str], reason: str) -> None:
    if unused := [option(name) for name in given if name not in known]:
        raise OldAgeError(f"{', '.join(unused)} has no use with {reason}. Leave it out.")


def table_on_curve(
    accessor: FrameAccessor, *, curve: str = "kannisto", **options: Any
) -> pd.DataFrame:
    """The life table on constrained rates, with their columns on how they came about.

    An option goes to the curve if that takes it, and otherwise to `life_table`. Failures and
    doubts give no warning, and show in `status` and `caution` only.
    """
    check_choice("curve", curve, CURVES)
    of_curve = inspect.signature(CURVES[curve]).parameters.keys()
    refuse_unused(options, of_curve | TABLE_OPTIONS, option("curve", curve))
    conventions = {name: options.pop(name) for name in options.keys() - of_curve}
    rates: pd.DataFrame = CURVES[curve](accessor, **options, errors="ignore")
    keys = keys_of(rates)
    table = FrameAccessor(rates).life_table(by=keys, errors="ignore", **conventions)
    table = table.drop(columns="open_age")
    origin = [name for name in rates if name not in table]
    return table.merge(rates[[*keys, "age", *origin]], how="left", on=[*keys, "age"])
