"""The paragraph of method. Every sentence follows from the result and the methods' records."""

from collections.abc import Iterator, Mapping
from typing import Any

import pandas as pd

from .._methods.docstrings import summary
from .._methods.options import listed
from .._methods.records import RECORDS
from .._output.version import version

_OWN = "the software's own"
_ORIGINS = {"as published": "the published", "refitted": "the refitted", "our own": _OWN}
_CURVES = {
    "kannisto": "a Kannisto curve (Thatcher et al. 1998)",
    "gompertz": "a Gompertz (1825) curve",
    "flexible": f"a Kannisto curve (Thatcher et al. 1998) with a bend of {_OWN}, fitted on the "
    "Human Mortality Database,",
}
_EXPOSURE = {
    "censuses": "The population at risk is the geometric mean of two censuses.",
    "january": "The population at risk is the mean of the populations on 1 January of the year "
    "and of the next.",
}
# For each column of `correct`, the sentence for each of its values. {} names the populations.
_USED = {
    "examined": {
        "two censuses": "The evidence here was two censuses and the deaths between them{}.",
        "series": "The evidence here was a series of deaths and populations{}.",
        "one date": "The evidence here was the deaths and population at one date{}.",
        "rates alone": "The evidence here was the death rates alone{}.",
        "nothing": "The data have too few ages to be examined for faults{}.",
    },
    "completeness_from": {
        "estimated": "The completeness of death registration and the relative coverage of the "
        "censuses were estimated from the data{}.",
        "stated": "The completeness of death registration was supplied from outside{}, and the "
        "death rates were divided by it.",
        "assumed": "Deaths were assumed to be complete{}, and no correction was made for "
        "incomplete registration.",
    },
    "heaping": {"found": "Ages were found to be heaped on round numbers{}."},
    "misstatement": {
        "exaggeration": "Ages were found to be exaggerated{}.",
        "understatement": "Ages were found to be understated{}.",
        "none": "No misstatement of ages was found{}.",
    },
    "method": {
        "fault_model": "The death rates were adjusted by the regression's estimate of the effect "
        "of misstated ages{}.",
        "auto": "Ages were left as stated{}, and life expectancy in the open group came from "
        f"{_OWN} choice of estimator, 'auto'.",
        "as_reported": "Ages were left as stated{}, and the curve keeps the life expectancy of the "
        "rates that it replaces.",
    },
}


def method_paragraphs(
    findings: pd.DataFrame, options: Mapping[str, Any] | None = None, data: str = ""
) -> list[str]:
    """The method behind life tables, from the row of findings of each population that has one.

    `options` are those of the call, as far as they are known. `data` says what the input was, if
    not plain counts: `censuses`, counts of 1 `january`, counts with their `growth`, or `rates`.
    """
    if findings.empty:
        return []
    describe = _of_correct if "completeness_from" in findings else _of_chosen
    sentences = [
        _EXPOSURE.get(data, ""),
        *describe(findings, options or {}, data),
        f"Calculations used pandas-oldage {version()}.",
    ]
    return [" ".join(filter(None, sentences)).replace("`", "")]


def _among(holds: "pd.Series[bool]") -> str:
    return "" if holds.all() else f" for {holds.sum():,} of the {len(holds):,} populations"


def _age(findings: pd.DataFrame) -> str:
    low, high = findings["open_age"].min(), findings["open_age"].max()
    return f"age {low:.0f}" if low == high else f"an age between {low:.0f} and {high:.0f}"


def _interval(options: Mapping[str, Any]) -> str:
    level = options.get("interval")
    return "intervals" if level is None else f"{100 * level:g}% intervals"


def _estimator(name: str) -> str:
    """An estimator's origin and source, and how the call departs from that source."""
    record = RECORDS[name]
    source = f" ({record.citation})" if record.citation else ""
    text = f"{_ORIGINS[record.origin]} estimator '{name}'{source}."
    if remark := record.departures or (record.origin == "our own" and summary(record.function)):
        text += f" The software's authors note: “{remark}”"
    return text


def _of_correct(findings: pd.DataFrame, options: Mapping[str, Any], data: str) -> Iterator[str]:
    record = RECORDS["correct"]
    yield f"The life tables were made by {_ORIGINS[record.origin]} method 'correct'."
    yield f"As far as the data allow, it works as follows. {record.departures}"
    for name, sentences in _USED.items():
        for value, sentence in sentences.items():
            if (holds := findings[name] == value).any():
                yield sentence.format(_among(holds))
    if options.get("open_age") is not None:
        yield f"The data were first pooled from age {options['open_age']} on."
    if options.get("growth_rate") is not None:
        yield "The growth rate of the open group was supplied from outside the method."
    yield f"The curve runs from {_age(findings)} to 110+."
    if options.get("borrow") is not None:
        areas = " and ".join(map(str, listed(options["borrow"])))
        yield (
            f"Populations that differ only by {areas} borrowed their faults and the level and "
            "shape of mortality from their pooled whole, as far as their own deaths are few."
        )
    if findings.columns.astype(str).str.endswith("_lower").any():
        chance = "but not" if data == "rates" else "and"
        yield f"The {_interval(options)} allow for the error of the method, {chance} for chance."


def _of_chosen(findings: pd.DataFrame, options: Mapping[str, Any], data: str) -> Iterator[str]:
    age, methods = _age(findings), findings["method"].astype(str)
    if data == "rates":
        yield f"Below {age}, the open age, death rates are those of the source table."
    else:
        yield f"Below {age}, the open age, death rates are deaths over the population at risk."
    for name in methods.unique():
        where = _among(methods == name)
        yield f"Life expectancy at the open age was estimated{where} by {_estimator(name)}"
    if "base" in findings:
        bases = findings["base"][methods == "calibrated"].astype(str)
        for name in bases.unique():
            yield f"Its base{_among(bases == name)} was {_estimator(name)}"
        methods = methods.where(methods != "calibrated", bases)
    if "in_range" in findings and (outside := ~findings["in_range"].astype(bool)).any():
        yield f"Mortality lies outside the range of the software's fit{_among(outside)}."
        if "base" in findings:
            yield "There the fitted correction was reduced or left out."
    if methods.isin(["horiuchi_coale", "mitra", "combined", "iterative"]).any():
        origin = "is that since the date nearest to ten years before"
        if options.get("growth_rate") is not None or data == "growth":
            origin = "was supplied from outside the method"
        elif data == "censuses":
            origin = "is that between the censuses"
        yield f"The growth rate of the open group {origin}."
    curve = options.get("curve", "kannisto")
    yield (
        f"Death rates from the open age to 110+ follow {_CURVES.get(curve, repr(curve))} "
        "constrained to give this life expectancy, after Ediev (2016). Where that paper starts the "
        "curve from the last observed rate, a log-linear fit to the ages below the open age was "
        f"used, which is {_OWN} choice."
    )
    if "bend_in_range" in findings and (less := ~findings["bend_in_range"].astype(bool)).any():
        yield f"The bend was reduced or left out{_among(less)}, outside the range of its fit."
    if "ex_open_lower" in findings:
        yield (
            f"The {_interval(options)} at the open age, also {_OWN}, reflect the method's errors "
            f"on the Human Mortality Database, {'but not' if data == 'rates' else 'and'} chance in "
            "the deaths."
        )
    yield (
        "No correction was made for incomplete registration of deaths or coverage of the "
        "population, or for misreporting that moves people across the open age."
    )
