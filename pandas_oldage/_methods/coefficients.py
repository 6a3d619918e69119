"""Tables of fitted coefficients: those that ship with the package, and users' own."""

from collections.abc import Sequence
from functools import cache
from importlib.resources import files
from typing import Any

import numpy as np
import pandas as pd

from .._errors import OldAgeError
from .._wording import option


@cache
def shipped(name: str) -> pd.DataFrame:
    """One of the package's tables. It is shared, so never change it."""
    with (files("pandas_oldage") / "coefficients" / f"{name}.csv").open(encoding="utf-8") as file:
        return pd.read_csv(file)


def cure(maker: str) -> str:
    """What to do about a faulty table."""
    return f"Give the table that pandas_oldage.refit.{maker}() returns."


def checked(table: object, keys: Sequence[str], maker: str, optional: str = "") -> pd.DataFrame:
    """A user's table, indexed by `keys`. Only columns that match `optional` may have gaps."""
    name = option("coefficients")
    if not isinstance(table, pd.DataFrame) or not set(keys) <= set(table.columns):
        raise OldAgeError(f"{name} needs the columns {', '.join(keys)}. {cure(maker)}")
    numbers = table.drop(columns="Unnamed: 0", errors="ignore").set_index(list(keys))
    try:
        numbers = numbers.astype(float)
    except (TypeError, ValueError):
        raise OldAgeError(f"{name} has values that are not numbers. {cure(maker)}") from None
    needed = numbers.loc[:, ~numbers.columns.astype(str).str.fullmatch(optional)].to_numpy()
    if numbers.empty or not numbers.index.is_unique or not np.isfinite(needed).all():
        raise OldAgeError(f"{name} is empty, or has repeated rows or gaps. {cure(maker)}")
    return numbers


def ages_of(table: pd.DataFrame) -> list[int]:
    """The open ages that head the columns of a table."""
    if not all(str(name).isdecimal() for name in table.columns):
        raise OldAgeError(
            f"Besides its keys, {option('coefficients')} must have a column for each open age."
        )
    return [int(name) for name in table.columns]


def at_age(table: pd.DataFrame, open_age: int, what: str) -> dict[Any, float]:
    """Each row's value at an open age, interpolated between those that head the columns."""
    ages = np.array(ages_of(table))
    if not ages.min() <= open_age <= ages.max():
        raise OldAgeError(
            f"{what} covers open ages from {ages.min()} to {ages.max()}, not {open_age}. Give "
            f"{option('open_age')} in that range."
        )
    low, high = ages[ages <= open_age].max(), ages[ages >= open_age].min()
    first, second = (table.to_numpy()[:, np.argmax(ages == age)] for age in (low, high))
    values = first + (second - first) * (open_age - low) / max(high - low, 1)
    return dict(zip(table.index, values.tolist(), strict=True))
