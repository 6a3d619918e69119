"""`--select`: choosing rows without changing their numbers."""

import difflib
import re
from collections.abc import Hashable, Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import pandas as pd

from .._accessors import FrameAccessor
from .._errors import OldAgeError, listing
from .._files.join import keys_of
from .._labels.frames.keys import canonical_keys
from .._labels.jobs.caution import CAUTION, read_cautions
from .._labels.jobs.failures import Failures, check_errors, status_codes
from .._labels.jobs.job import Across, By, Errors, Job
from .._labels.parsing.columns import simplify
from .._labels.parsing.sexes import parse_sexes
from .._labels.parsing.years import parse_years
from .._numerics.arrays import Bools

_RANGE = re.compile(r"(\d+(?:\.\d+)?)?\.\.(\d+(?:\.\d+)?)?")


@dataclass(frozen=True)
class Condition:
    """A column, and the values or ranges that it may have."""

    column: str
    values: str

    @classmethod
    def parse(cls, text: str) -> "Condition":
        column, equals, values = text.partition("=")
        if not (column.strip() and equals):
            raise OldAgeError(
                f"--select takes KEY=VALUE, such as sex=female or year=2000..2010, not {text!r}."
            )
        return cls(column.strip(), values.strip())

    def name_in(self, table: pd.DataFrame) -> Hashable | None:
        if self.column in table:
            return self.column
        plain = simplify(self.column)
        return next((name for name in table if plain and simplify(name) == plain), None)

    def apply(self, table: pd.DataFrame) -> pd.DataFrame:
        name = self.name_in(table)
        if name is None:
            raise OldAgeError(
                f"--select names {self.column!r}, which is none of the columns "
                f"{', '.join(map(str, table.columns))}."
            )
        codes, distinct = pd.factorize(table[name])
        labels = pd.Series(distinct)
        # A name such as "Korea, Republic of" is one value.
        is_one = _matches(name, labels, self.values).any() if name != "sex" else False
        wanted = np.zeros(len(labels), bool)
        for word in [self.values] if is_one else self.values.split(","):
            found = _matches(name, labels, word.strip())
            if not found.any():
                raise OldAgeError(
                    f"--select finds no {name} {word.strip()!r}. There are {listing(list(labels))}."
                )
            wanted |= found
        return table[np.append(wanted, False)[codes]].reset_index(drop=True)


def _matches(name: Hashable, labels: "pd.Series[Any]", word: str) -> Bools:
    if name == "sex":
        word = parse_sexes(pd.Series([word]))[0].iloc[0]
    numbers = pd.to_numeric(labels.astype(str), errors="coerce").to_numpy(float)
    if span := _RANGE.fullmatch(word):
        times = parse_years(labels).time if name == "year" else numbers
        return np.asarray((times >= float(span[1] or "-inf")) & (times <= float(span[2] or "inf")))
    same = (labels.astype(str).str.casefold() == word.casefold()).to_numpy(bool)
    return same if same.any() else np.asarray(numbers == pd.to_numeric(word, errors="coerce"))


def select(table: pd.DataFrame, conditions: Iterable[Condition]) -> pd.DataFrame:
    """The rows that meet all conditions."""
    for condition in conditions:
        table = condition.apply(table)
    return table


class Selecting(FrameAccessor):
    """An accessor that works out the selected populations only.

    A method that runs along the years, or across sexes or regions, still sees all of them: the
    growth rate for 2020 needs 2010. Conditions on ages and on result columns are left to `rest`.
    """

    def __init__(
        self, table: pd.DataFrame, conditions: Sequence[Condition], progress: str | None = None
    ) -> None:
        keys = table[keys_of(table)]
        self._progress = progress
        self._whole = table
        self._on_keys = [c for c in conditions if c.name_in(keys) is not None]
        self.rest = [c for c in conditions if c.name_in(keys) is None]
        if self.rest:  # A misspelt key should not wait for the end of the work.
            _check_known(self.rest, keys)
        shared = [c for c in self._on_keys if c.name_in(keys) in ("year", "sex")]
        self.table = select(table, (c for c in self._on_keys if c not in shared))
        self.rows = select(self.table, shared)
        super().__init__(self.rows)

    def _run_each(
        self, names: Sequence[str], jobs: Mapping[tuple[Any, ...], Job], by: By, errors: Errors
    ) -> pd.DataFrame:
        jobs = {k: replace(job, progress=job.progress or self._progress) for k, job in jobs.items()}
        axes = [axis for job in jobs.values() for axis in job.axes]
        along = {
            key for axis in axes for key in (axis.names if isinstance(axis, Across) else [axis])
        }
        late = [c for c in self._on_keys if c.name_in(self._whole) in along]
        early = FrameAccessor(select(self._whole, (c for c in self._on_keys if c not in late)))
        if not late:
            return early._run_each(names, jobs, by, errors)
        check_errors(errors)
        result = select(early._run_each(names, jobs, by, "ignore"), late)
        if "status" in result:
            keys = [name for name in keys_of(self.table) if name in result]
            report_failures(result, [*keys, *names], errors)
        return result


def _check_known(conditions: Iterable[Condition], keys: pd.DataFrame) -> None:
    for condition in conditions:
        if close := difflib.get_close_matches(condition.column, list(map(str, keys)), 1, 0.8):
            raise OldAgeError(f"--select names {condition.column!r}. Did you mean {close[0]!r}?")


def report_failures(result: pd.DataFrame, keys: Sequence[Hashable], errors: str) -> None:
    """Warn or raise, as a method does, for the failures and cautions among a result's rows."""
    rows = result.drop_duplicates([*keys, "status"])
    labels = {name: rows[name] for name in keys}
    failures = Failures(errors)
    describe = canonical_keys(labels, len(rows)).describe
    failures.add(status_codes(rows["status"]), describe)
    if CAUTION in rows:
        failures.add_cautions(read_cautions(rows[CAUTION]), describe)
    failures.report()
