"""`oldage demo`: what the correction does, on a simulated country whose truth is known."""

import sys
import textwrap

import pandas as pd

from .. import datasets
from .._accessors import FrameAccessor
from .options import Option
from .request import Command, Request

_AGE = 75
_YEARS = (1980, 1990, 2000, 2010, 2020)


def _compare(age: int, method: str | None) -> pd.DataFrame:
    country = FrameAccessor(datasets.simulated_country())
    results = {
        "truth": datasets.simulated_truth(),
        "corrected": country.correct(errors="ignore")
        if method is None
        else country.life_expectancy(method, open_age=age, errors="ignore"),
        "classical": country.classical(open_age=age, errors="ignore"),
        "as_reported": country.life_table(errors="ignore"),
    }
    columns = {}
    for name, result in results.items():
        rows = result[result["age" if "age" in result else "open_age"] == age]
        columns[name] = rows.set_index(["country", "year", "sex"])["ex"]
    table = pd.DataFrame(columns).round(2).reset_index()
    return table[table["year"].isin(_YEARS)].reset_index(drop=True)


def _run(request: Request) -> int:
    age, method = request.options.get("open_age", _AGE), request.options.get("method")
    table = _compare(age, method)
    notes = {
        "corrected": "'oldage correct', with no options"
        if method is None
        else f"the method '{method}', on the totals at {age}+",
        "classical": f"1 / death rate at {age}+, the textbook closure",
        "as_reported": "a life table that believes every age",
    }
    # In a pipe the words keep out of the CSV.
    stream = sys.stdout if sys.stdout.isatty() else sys.stderr
    opening = (
        f"Life expectancy at {age} in a simulated country (not real data), where a fifth of "
        "the people add eight years to their age from 75 on."
    )
    print(textwrap.fill(opening, 79), end="\n\n", file=stream, flush=True)
    status = request.deliver(table)
    print("\nMean absolute error in years, 1980 to 2020:", file=stream)
    for name, note in notes.items():
        error = (table[name] - table["truth"]).abs().mean()
        print(f"  {name:<12}{error:5.2f}  {note}", file=stream)
    print("\nOn your own data: oldage correct FILE -o tables.xlsx", file=stream)
    return status


DEMO = Command(
    "demo",
    "Reported and corrected life expectancy beside the truth, on simulated data.",
    _run,
    {
        "open_age": Option("open_age", "int", _AGE, "The age at which to compare."),
        "method": Option("method", "str", help="An estimator to show in place of the correction."),
    },
    reads=False,
)
