"""What was found in a population's data and what was done about it, in words."""

from collections.abc import Mapping
from typing import Any

import pandas as pd

Row = Mapping[Any, Any]

_CHANGES = {
    "e60_change_completeness": "Completeness",
    "e60_change_ages": "Misstated ages",
    "e60_change_closure": "Curve at the oldest ages",
}
_HEAPING = {
    "found": "Ages are heaped on round numbers.",
    "none": "None was found.",
    "unknown": "These data cannot tell.",
}
_MISSTATEMENT = {
    "exaggeration": "Ages are exaggerated.",
    "understatement": "Ages are understated.",
    "slight": "Ages are misstated, with little effect.",
    "possible": "Ages may be misstated.",
    "none": "None were found.",
    "unknown": "These data cannot tell.",
}


def assumption(populations: pd.DataFrame) -> str:
    """The sentence that no reader should miss if deaths were taken as complete."""
    done = populations[populations["status"] == "ok"]
    count = len(done)
    if "completeness_from" in done:
        count = int((done["completeness_from"] == "assumed").sum())
    if not count:
        return ""
    where = "" if count == len(done) else f" for {count:,} of {len(done):,} populations"
    return (
        f"Deaths were taken as complete{where}, and the intervals do not allow for missing ones. "
        "If deaths are missing, life expectancy is too high."
    )


def _completeness(row: Row) -> str:
    source = row.get("completeness_from", "assumed")
    if source == "assumed":
        return "It was not estimated: all deaths were taken to be registered."
    text = f"It was {source} at {row['completeness']:.0%}: the share of deaths that is registered, "
    text += "relative to the population count."
    if pd.notna(ratio := row["census_ratio"]):
        text += f" The first census was {ratio:.1%} as complete as the second."
    return text


def findings(row: Row, smooth_from: float) -> list[tuple[str, str]]:
    """Topics and their sentences, for a population that has a life table.

    `smooth_from` is the first age whose rate was replaced.
    """
    found = [("Completeness", _completeness(row))]
    if "misstatement" in row:
        heaping, ages = _HEAPING[row["heaping"]], _MISSTATEMENT[row["misstatement"]]
        if row["method"] != "fault_model":
            ages += " Ages were left as stated."
        elif row["misstatement"] in ("none", "possible"):
            ages += " The rates were adjusted by the amount that the evidence supports."
        else:
            ages += " The rates were corrected for this."
        found += [("Heaping", heaping), ("Misstated ages", ages)]
    curve = f"Death rates follow a fitted curve from age {row['open_age']:.0f} on."
    if smooth_from < row["open_age"]:
        curve += f" Below that, they were smoothed from age {smooth_from:.0f}."
    if "ex_open" in row:
        curve += f" By '{row['method']}', life expectancy there is {row['ex_open']:.2f} years."
    if pd.notna(lower := row.get("ex_open_lower")):
        curve += f" Its interval is {lower:.2f} to {row['ex_open_upper']:.2f}."
    return [*found, ("Curve", curve)]


def steps(row: Row) -> list[tuple[str, str]]:
    """From life expectancy at 60 as reported to that of the table, with each step's share."""
    if pd.isna(row.get("e60_reported")) or pd.isna(row.get("e60")):
        return []
    changes = {label: row[name] for name, label in _CHANGES.items() if name in row}
    changes = changes or {_CHANGES["e60_change_closure"]: row["e60"] - row["e60_reported"]}
    return [
        ("e60 as reported", f"{row['e60_reported']:.2f}"),
        *(
            (label, f"{years:+z.2f}".replace("-", "−") if abs(years) > 1e-9 else "no change")
            for label, years in changes.items()
        ),
        ("e60 of this table", f"{row['e60']:.2f}"),
    ]
