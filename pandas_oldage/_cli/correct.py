"""`oldage correct`: from whatever the user has to life tables that can be published."""

import shutil
import sys
import textwrap
from collections.abc import Iterator
from typing import Any

import pandas as pd

from .._accessors import FrameAccessor
from .._methods.docstrings import introduction, summary
from .._output.rounding import formatted
from .._output.summary import SUMMARY_AGES, LifeTables, take_apart
from . import terminal
from .messages import printable
from .options import options_from
from .request import Command, Request, exit_status

_MOST_IN_FULL, _MOST_IN_BRIEF = 4, 40
_OUTPUT = """A terminal gets a summary, and a pipe gets the tables as CSV. -o tables.xlsx writes a
workbook that is ready to send, with a summary, the tables and the method."""
_CHANGES = {"completeness": "missing deaths", "ages": "misstated ages", "closure": "the curve"}


def _run(request: Request) -> int:
    table = request.read().correct(**request.options)
    # A selection of ages asks for those rows, and a summary would hide them.
    if not sys.stdout.isatty() or request.conditions:
        return request.deliver_life_tables(table)
    parts = take_apart(table)
    if parts.starts.size <= _MOST_IN_FULL:
        request.show(_in_full(parts, request.settings["interval"]))
    else:
        request.show(_in_brief(parts))
    if request.output is None:
        request.show(["", "To get the life tables, add -o tables.xlsx or -o tables.csv."])
        return exit_status(table)
    status = request.deliver_life_tables(table)
    request.show(["", f"The life tables are in {printable(request.output)}."])
    return status


def _in_full(parts: LifeTables, level: float | None) -> Iterator[str]:
    width = min(shutil.get_terminal_size().columns, 100)
    rows = zip(parts.summary.to_dict("records"), parts.findings.to_dict("records"), strict=True)
    for number, (figures, findings) in enumerate(rows):
        if number:
            yield ""
        names = (f"{key}: {formatted(parts.summary[key])[number]}" for key in parts.keys)
        yield printable(", ".join(names) or "Life table")
        for topic, text in _described(figures | findings, level):
            yield from textwrap.wrap(
                text, width, initial_indent=f"  {topic:<18}", subsequent_indent=" " * 20
            )


def _described(row: dict[Any, Any], level: float | None) -> Iterator[tuple[str, str]]:
    if row["status"] != "ok":
        yield "No table", row["status"]
        return
    for age in SUMMARY_AGES:
        if pd.notna(ex := row.get(f"e{age}")):
            text = f"{ex:5.2f} years"
            if level is not None and pd.notna(lower := row.get(f"e{age}_lower")):
                text += f"  ({100 * level:g}% interval {lower:.2f} to {row[f'e{age}_upper']:.2f})"
            yield f"e{age}", text
    yield "Examined", row["examined"]
    yield "Completeness", f"{row['completeness']:.0%} of deaths ({row['completeness_from']})"
    if pd.notna(row["census_ratio"]):
        yield "Census coverage", f"the first is {row['census_ratio']:.1%} of the second"
    yield "Heaping", row["heaping"]
    yield "Misstated ages", row["misstatement"]
    yield "Fitted curve", f"from age {row['open_age']:.0f} on"
    if pd.notna(row["e60_reported"]):
        changes = (f"{row[f'e60_change_{key}']:+z.2f} for {why}" for key, why in _CHANGES.items())
        yield "e60 as reported", f"{row['e60_reported']:.2f}, then {', '.join(changes)}"
    if row["caution"]:
        yield "Caution", row["caution"]


def _in_brief(parts: LifeTables) -> Iterator[str]:
    """A row for each population. Where there are too many, those with a problem come first."""
    rows = parts.summary.join(parts.findings.drop(columns=parts.keys))
    rows["note"] = rows["status"].astype(object).where(rows["status"] != "ok", "")
    rows.loc[rows["caution"] != "", "note"] = "caution"
    if len(rows) > _MOST_IN_BRIEF:
        rows = rows.sort_values("note", key=lambda notes: notes == "", kind="stable")
    wanted = ["e0", "e60", "e60_lower", "e60_upper", "e80", "completeness", "note"]
    shown = rows[[*parts.keys, *(name for name in wanted if name in rows)]][:_MOST_IN_BRIEF]
    yield from terminal.lines(shown)
    if len(rows) > len(shown):
        yield f"... and {len(rows) - len(shown):,} more populations."
    sources = " or ".join(rows["completeness_from"][rows["status"] == "ok"].unique())
    yield f"\nThe completeness of deaths was {sources or 'not found'}."
    yield "To see what was found and done in one population, choose it with --select."


def correct_command() -> Command:
    method = FrameAccessor.correct
    details = f"{introduction(method)}\n\n{_OUTPUT}"
    return Command("correct", summary(method), _run, options_from([method]), details)
