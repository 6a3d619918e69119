"""One run of the command: its files, its options, and where the result goes."""

import io
import shlex
import sys
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import pandas as pd

from .._errors import OldAgeError
from .._output.sheets import write_sheets
from .._output.summary import VERDICTS
from .._output.tables import check_target, csv_text, whole_file, write_table, writer_for
from .._output.workbook import workbook_sheets
from . import terminal
from .messages import say
from .options import Option
from .reading import Source, read_source
from .selection import Condition, Selecting, select
from .side_table import respell

FAILED = 1


@dataclass(frozen=True)
class Command:
    """A subcommand. `run` returns the exit status."""

    name: str
    summary: str
    run: Callable[["Request"], int]
    options: Mapping[str, Option] = field(default_factory=dict)
    details: str = ""
    output: str | None = None
    """What `-o` writes, if not a table."""
    reads: bool = True
    is_main: bool = True
    """False for the command that each method gets by itself."""


@dataclass(frozen=True)
class Request:
    command: Command
    files: Sequence[str]
    options: dict[str, Any]
    reading: Mapping[str, Any]
    """The options of `read_table`, and those for censuses."""
    conditions: list[Condition]
    """Those of `--select`. `read` takes the ones on keys, and leaves the rest for the result."""
    output: str | None
    inputs: Sequence[str]
    """Every file that is read, and so must not be written."""
    flags: Mapping[str, str]
    """What messages say for the options and calls that do not go by their own names here."""
    words: Sequence[str]
    """What was typed."""
    warnings: Sequence[str] = ()
    """Those given so far."""

    @property
    def settings(self) -> dict[str, Any]:
        """The options that were given, and the defaults of the others."""
        return {name: one.default for name, one in self.command.options.items()} | self.options

    def run(self) -> int:
        if self.output is not None:
            check_target(self.output, self.inputs)
            if self.command.output is None:
                if self.output.lower().endswith(".html"):
                    raise OldAgeError("This command writes a table. 'oldage report' writes a page.")
                writer_for(self.output)
        return self.command.run(self)

    def source(self) -> Source:
        """The files as one table. Tables that options name take its spelling of the keys."""
        source = read_source(self.files, self.reading)
        for name, value in self.options.items():
            if isinstance(value, pd.DataFrame):
                respell(value, [*source.table, name])
        return source

    def read(self) -> Selecting:
        """The files as one tidy table, behind an accessor that knows the selection."""
        table = self.source().table
        if "age" not in table:
            raise OldAgeError(f"{self.files[0]} is a result without ages. Give a table by age.")
        accessor = Selecting(table, self.conditions, self.command.name)
        self.conditions[:] = accessor.rest
        return accessor

    def print(self, text: str) -> None:
        """Text for a pipe, in UTF-8 whatever the locale."""
        _set_encoding(encoding="utf-8")
        sys.stdout.writelines(text.splitlines(keepends=True))

    def show(self, lines: Iterable[str]) -> None:
        """Lines for a terminal."""
        _set_encoding(errors="backslashreplace")
        sys.stdout.writelines(f"{line}\n" for line in lines)

    def deliver(self, result: pd.DataFrame) -> int:
        """Write or print the selected rows. The status says whether any of them has a result."""
        result = _verdicts_last(select(result, self.conditions))
        if self.output is not None:
            write_table(result, self.output, self.inputs)
        elif sys.stdout.isatty():
            self.show(terminal.lines(result))
        else:
            self.print(csv_text(result))
        return exit_status(result)

    def deliver_life_tables(self, table: pd.DataFrame, *, plain_first: bool = False) -> int:
        """Like `deliver`, but an xlsx file is a whole workbook."""
        if not (self.output or "").lower().endswith(".xlsx"):
            return self.deliver(table)
        table = select(table, self.conditions)
        # The file is for others to read, so it names no folder of this computer.
        words = [
            Path(word).name if word in (*self.inputs, self.output) else word for word in self.words
        ]
        remarks = [("Warning", text) for text in self.warnings]
        remarks.append(("Command", shlex.join(["oldage", *words])))
        sheets = workbook_sheets(
            _verdicts_last(table), self.settings, remarks, plain_first=plain_first
        )
        with whole_file(str(self.output), self.inputs) as draft:
            write_sheets(sheets, draft)
        return exit_status(table)


def exit_status(result: pd.DataFrame) -> int:
    sys.stdout.flush()
    if "status" in result and not (result["status"] == "ok").any():
        say("error", "No population has a result. The column 'status' says why.")
        return FAILED
    return 0


def _verdicts_last(result: pd.DataFrame) -> pd.DataFrame:
    last = [name for name in VERDICTS if name in result]
    return result[[*(name for name in result if name not in last), *last]]


def _set_encoding(**settings: Any) -> None:
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(**settings)
