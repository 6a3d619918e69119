"""The workbook's sheet Method: what was done, what is in doubt, and what the columns mean."""

from collections.abc import Iterator, Mapping, Sequence
from typing import Any

import pandas as pd

from .._methods.docstrings import summary
from .._methods.records import RECORDS
from .._numerics.cautions import DOUBTS
from .._report.references import cited_in
from .._report.wording import method_paragraphs
from .read_back import SOFTWARE
from .summary import LifeTables
from .version import version

_COLUMNS = {
    "age": "The age group, in completed years. A plus sign marks the last, open group.",
    "mx": "The death rate: deaths per person-year lived in the age group.",
    "qx": "The probability of dying in the age group, for someone alive at its start.",
    "ax": "The mean number of years lived in the age group by those who die in it.",
    "lx": "Survivors to the start of the age group.",
    "dx": "Deaths in the age group, among those survivors.",
    "Lx": "Person-years lived in the age group.",
    "Tx": "Person-years lived from the start of the age group on.",
    "Sx": "The survival ratio: the share of an age group that survives into the next.",
    "ex": "Life expectancy at the start of the age group, in years. On the sheet Summary, e60 is "
    "that at age 60, and so on.",
    "mx_reported": "The death rate of the data as reported, where they have this age group.",
    "replaced": "True, and shaded, where the death rate comes from the fitted curve.",
    "extrapolated": "True where the death rate comes from the fitted curve.",
    "completeness": "The share of deaths that were registered, relative to the population count.",
    "completeness_from": "Whether completeness was estimated, assumed or stated by the user.",
    "census_ratio": "The coverage of the first census, relative to that of the second.",
    "examined": "The data from which faults were judged: two censuses, a series, or one date.",
    "heaping": "What was found of a preference for round ages.",
    "misstatement": "What was found of ages that are stated too high or too low.",
    "open_age": "The age from which the reported rates were pooled or replaced.",
    "method": "The method behind the rates from the open age on.",
    "e60_reported": "Life expectancy at 60 from the data as reported.",
    "e60_change_completeness": "The years added to it by the correction for missing deaths.",
    "e60_change_ages": "The years added to it by the correction for misstated ages.",
    "e60_change_closure": "The years added to it by the curve at the oldest ages.",
    "status": "Either 'ok', or the reason why a population has no table.",
    "caution": "Doubts about a table, and what to do about them.",
}


def method_sheet(
    table: pd.DataFrame,
    parts: LifeTables,
    options: Mapping[str, Any],
    remarks: Sequence[tuple[str, str]],
) -> pd.DataFrame:
    has_findings = {"completeness_from", "examined", "heaping", "method", "open_age"} <= {
        *parts.findings
    }
    method = list((_of_correct if has_findings else _from_records)(parts, options))
    rows = [
        ("Software", f"{SOFTWARE} {version()}"),
        *(("Method", text) for text in method),
        *(("Reference", text) for text in cited_in(" ".join(method))),
        *_doubts(parts.summary, " ".join(text for _, text in remarks)),
        *remarks,
        *((name, text) for name, text in _COLUMNS.items() if name in table),
    ]
    if "ex_lower" in table:
        interval = options.get("interval")
        level = "interval" if interval is None else f"{100 * interval:g}% interval"
        rows.append(("ex_lower, ex_upper", f"The bounds of the {level} for life expectancy."))
    return pd.DataFrame(rows, columns=["Topic", "Description"])


def _of_correct(parts: LifeTables, options: Mapping[str, Any]) -> list[str]:
    """The report's paragraph."""
    rows = parts.summary.join(parts.findings.drop(columns=parts.keys))
    rows = rows[rows["status"] == "ok"]
    kinds = {"two censuses": "censuses", "rates alone": "rates"}
    data = next((kind for name, kind in kinds.items() if set(rows["examined"]) == {name}), "")
    return method_paragraphs(rows, options, data)


def _from_records(parts: LifeTables, options: Mapping[str, Any]) -> Iterator[str]:
    """What the records say of each method that the table shows to have been used."""
    used = parts.findings["method"].dropna().unique().tolist() if "method" in parts.findings else []
    if "extrapolated" in parts.by_age:
        used.append(f"constrained_{options.get('curve')}")
    is_corrected = "replaced" in parts.by_age or "completeness_from" in parts.findings
    used.append("correct" if is_corrected else "life_table")
    for record in (RECORDS[name] for name in used if name in RECORDS):
        source = "; ".join(filter(None, [record.origin, record.citation]))
        text = f"{record.name} ({source}). {summary(record.function)} {record.departures}"
        yield text.replace("`", "").strip()


def _doubts(populations: pd.DataFrame, said: str) -> Iterator[tuple[str, str]]:
    """The failures and cautions that the warnings have not `said` already."""

    def among(count: int) -> str:
        return f"{count:,} of {len(populations):,} populations"

    for reason, count in populations["status"].value_counts().items():
        if reason != "ok" and count and str(reason) not in said:
            yield "No table", f"{among(count)}: {reason}."
    if "caution" in populations:
        texts = populations["caution"].value_counts()
        for doubt in (doubt for doubt in DOUBTS if doubt.text not in said):
            if count := sum(n for text, n in texts.items() if doubt.text in str(text)):
                yield "Caution", f"{among(count)}: {doubt.text} {doubt.next_step}"
