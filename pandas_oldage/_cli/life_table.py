"""`oldage life-table`: from counts or rates to a corrected table, in one step."""

from typing import Any

import pandas as pd

from .._accessors import FrameAccessor
from .._errors import OldAgeError, check_choice
from .._files.join import keys_of
from .._labels.jobs.failures import check_errors
from .._methods.estimators.base import ESTIMATORS
from .._report.corrected import CURVES, corrected_table, doubt_about, own_open_ages
from .._wording import option
from .messages import say
from .options import Option, options_from
from .request import Command, Request
from .selection import Selecting, report_failures

# A table that goes beyond this has its oldest ages believed, which deserves a word.
_HIGH_OPEN_AGE = 95
_SUMMARY = "A life table to 110+, corrected from the open age on."
_DETAILS = f"""{_SUMMARY}

Life expectancy at the open age is estimated from the totals of the open group. Death rates from
there on follow a curve that gives this value. Below the open age they are the observed ones."""
METHOD = Option("method", "str", "auto", f"The estimator of e(a): {', '.join(ESTIMATORS)}.")
CURVE = Option("curve", "str", "kannisto", f"Above the open age: {', '.join(CURVES)}.")


def _plain(accessor: Selecting, options: dict[str, Any]) -> pd.DataFrame:
    known = options_from([FrameAccessor.life_table])
    if unused := [option(name) for name in options if name not in known]:
        raise OldAgeError(f"{', '.join(unused)} has no use with --plain. Leave it out.")
    return accessor.life_table(**options)


def _corrected(accessor: Selecting, options: dict[str, Any]) -> pd.DataFrame:
    errors = options.pop("errors", "warn")
    check_errors(errors)
    if "open_age" not in options:
        tops = own_open_ages(accessor.rows)
        if tops.max() > _HIGH_OPEN_AGE:
            say(
                "note",
                f"Ages up to {tops.max()} are taken as reported. To correct from a lower age on, "
                "give --open-age; 'oldage diagnose' advises one.",
            )
        # Nothing is left to extrapolate, unless the user asks for an estimate all the same.
        if tops.min() >= options.get("max_age", 110) and options.keys() <= {"ax", "by", "max_age"}:
            options.pop("max_age", None)
            return accessor.life_table(**options, errors=errors)
    result = corrected_table(accessor, **options)
    report_failures(result, keys_of(result), errors)
    if doubt := doubt_about(result):
        say("warning", doubt)
    return result


def _run(request: Request) -> int:
    options = dict(request.options)
    if "method" in options:
        if "ex" in options:
            raise OldAgeError("Give --method or --ex, not both.")
        options["ex"] = options.pop("method").replace("-", "_")
        check_choice("method", options["ex"], ESTIMATORS)
    make = _plain if options.pop("plain", False) else _corrected
    return request.deliver(make(request.read(), options))


def life_table_command() -> Command:
    own = [
        METHOD,
        Option(
            "ex",
            "PerPopulation",
            help="Your own life expectancy at the open age: a number, or a file such as "
            "'oldage estimate' writes.",
        ),
        CURVE,
        Option(
            "plain",
            "bool",
            help="No extrapolation: the table ends at the open age, closed by 1 / death rate "
            "unless --method or --ex is given.",
        ),
    ]
    options = {one.name: one for one in own}
    options |= options_from([*CURVES.values(), FrameAccessor.life_table], without=options)
    return Command("life-table", _SUMMARY, _run, options, _DETAILS)
