"""What becomes of each row of a long frame, population by population."""

from collections import defaultdict
from collections.abc import Hashable, Iterator
from enum import IntEnum
from itertools import pairwise

import numpy as np
import pandas as pd

from .._errors import OldAgeError, listing, warn
from .._labels.frames.frame import age_bounds, key_candidates
from .._labels.frames.grid import Grid, GridFault, label, resolve_grid
from .._labels.frames.keys import find_populations
from .._labels.frames.spare_rows import check_repeats
from .._labels.jobs.job import By
from .._labels.parsing.ages import BARE, REST, TOTAL, UNKNOWN, parse_age
from .._labels.parsing.columns import COUNTS, MEASURES, recognise
from .._numerics.arrays import Floats, Ints
from .._wording import option
from .account import LEFT_OUT, current, note
from .formats.cells import per_value
from .layout.vocabulary import CENSUS_COUNTS, CENSUS_MEASURES
from .options import Options, labels_option

SUMS = (*COUNTS, *CENSUS_COUNTS, "deaths_total")
"""The numbers that add up over ages and sexes, and are never negative."""
_UNREAD = "Some ages cannot be read"


class Fate(IntEnum):
    USED = 0
    TOTAL = 1
    UNKNOWN = 2
    SUM = 3
    """A group that finer ones cover."""
    INSIDE = 4
    """A row that lies within a group in use, without others to make up that group."""


class Survey:
    """The populations of a frame. Unlike `tidy`, this goes on past those that have faults."""

    def __init__(self, frame: pd.DataFrame, by: By) -> None:
        self.frame = frame
        measures = frame.columns.intersection([*MEASURES, *CENSUS_MEASURES])
        self.numbers = {name: frame[name].to_numpy(float) for name in measures}
        columns = dict(dates_as_text(frame.drop(columns=measures)).items())
        ages = frame["age"].to_numpy(object)
        self.is_unread = ~per_value(lambda cell: pd.isna(cell) or bool(parse_age(cell)), ages, bool)
        if self.is_unread.any():
            columns["age"] = pd.Series(np.where(self.is_unread, "unknown", ages))
        roles = recognise(columns)
        self.low, self.high = age_bounds(columns, roles)
        self._marks_open = "open" in roles or bool((self.high >= REST).any())
        self._code = self.low.astype(np.int64) * 256 + self.high
        # Labels that cannot be read still differ from each other.
        apart = np.where(self.is_unread, 2**16 + pd.factorize(ages)[0], self._code)
        self.keys, starts, sizes, order = find_populations(
            *key_candidates(columns, roles, by), apart
        )
        order = np.arange(len(frame)) if order is None else order
        self.rows = [order[start : start + size] for start, size in zip(starts, sizes, strict=True)]
        self.population = np.empty(len(frame), np.int64)
        self.population[np.concatenate(self.rows)] = np.repeat(np.arange(len(sizes)), sizes)

    @property
    def key_names(self) -> list[Hashable]:
        return [name for name in self.keys.frame if name in self.frame]

    def _layouts(self) -> Iterator[tuple[Ints, Ints]]:
        """Populations with the same labels, and their rows, of shape (member, label)."""
        alike: dict[bytes, list[int]] = defaultdict(list)
        for member, rows in enumerate(self.rows):
            alike[self._code[rows].tobytes()].append(member)
        for members in alike.values():
            yield np.array(members), np.array([self.rows[member] for member in members])

    def _grid(self, rows: Ints) -> Grid:
        return resolve_grid(self.low[rows], self.high[rows], top_is_closed=self._marks_open)

    def faults(self) -> dict[int, tuple[str, str]]:
        """For each population that `tidy` would refuse, the kind of its fault and where it is."""
        found: dict[int, tuple[str, str]] = {}
        for members, rows in self._layouts():
            try:
                grid = self._grid(rows[0])
            except GridFault as fault:
                found |= dict.fromkeys(members.tolist(), (fault.kind, fault.where))
                continue
            if not (grid.repeats or grid.above):
                continue
            for member, own in zip(members.tolist(), rows, strict=True):
                try:
                    for counts in self._counts():
                        check_repeats(grid, own[None], counts)
                except GridFault as fault:
                    found[member] = fault.kind, fault.where
        wrong = {_UNREAD: self.is_unread}
        for name, values in self.numbers.items():
            if not name.startswith(("migrants", "growth")):
                wrong[f"'{name}' is negative"] = values < 0
        if "qx" in self.numbers:
            wrong["'qx' is above 1"] = self.numbers["qx"] > 1
        for kind, cells in wrong.items():
            for row in np.flatnonzero(cells)[::-1]:
                found[int(self.population[row])] = kind, f"age {self.frame['age'].iloc[row]}"
        return found

    def _counts(self) -> list[dict[str, Floats]]:
        """The numbers as `tidy` sees them, which is once for each count of a census."""
        return [
            self.numbers,
            *({"exposure": self.numbers[n]} for n in SUMS[2:] if n in self.numbers),
        ]

    def fates(self) -> Ints:
        fate = np.full(len(self.frame), Fate.SUM, np.int64)
        for _, rows in self._layouts():
            grid, low, high = self._grid(rows[0]), self.low[rows[0]], self.high[rows[0]]
            group = np.searchsorted(grid.ages, low, "right") - 1
            end = np.where(high == BARE, low + 1, high)
            is_inside = (end <= (grid.ages + grid.widths)[group]) & np.isfinite(grid.widths[group])
            fate[rows[:, is_inside]] = Fate.INSIDE
            fate[rows[:, grid.used]] = Fate.USED
        fate[self.low == TOTAL] = Fate.TOTAL
        fate[self.low == UNKNOWN] = Fate.UNKNOWN
        return fate


def dates_as_text(frame: pd.DataFrame) -> pd.DataFrame:
    """Census dates in fractions of a year would not be taken for keys."""
    dates = frame.columns.intersection(["date1", "date2"])
    return frame.astype({name: str for name in dates if pd.api.types.is_float_dtype(frame[name])})


def without_faulty(survey: Survey, error: OldAgeError, options: Options) -> pd.DataFrame:
    """The frame without the populations that have faults, unless the fault is the whole file's."""
    faults, size = survey.faults(), len(survey.keys)
    cure = _cure(survey, " ".join({kind for kind, _ in faults.values()}), options)
    # Duplicates, unread labels or a wrong unit in most populations mean a misread layout.
    local = sum("gap" in kind or "only totals" in kind for kind, _ in faults.values())
    if not faults or len(faults) == size or 2 * (len(faults) - local) > size:
        raise OldAgeError(f"{error}{cure}") from None
    kinds: dict[str, list[int]] = defaultdict(list)
    for member, (kind, where) in sorted(faults.items()):
        kinds[kind := kind.partition(". ")[0]].append(member)
        note(survey.keys.describe(np.array([member])), LEFT_OUT, f"{kind}: {where}")
    told = [
        f"{kind} ({faults[members[0]][1]} in {survey.keys.describe(np.array(members[:1]))}"
        f"{f', and {len(members) - 1} more' if len(members) > 1 else ''})."
        for kind, members in kinds.items()
    ]
    warn(
        f"{current().file}: {len(faults)} of {size} populations were left out. {' '.join(told)}"
        f"{cure} {option('explain', True)} lists them all."
    )
    return survey.frame[~np.isin(survey.population, list(faults))].reset_index(drop=True)


def _cure(survey: Survey, kinds: str, options: Options) -> str:
    """The options of `read_table` that mend these kinds of fault."""
    if survey.is_unread.any():
        unread = list(survey.frame["age"][survey.is_unread].unique()[:8])
        return (
            f" {option('labels')} says which age a label stands for, such as 0, 85+ or unknown; "
            f"{labels_option(unread, 'ignore')} leaves the rows out."
        )
    if "duplicate" in kinds:
        return (
            f" If the rows are from different tables, choose one with {option('sheet')} or "
            f"{option('cells')}."
        )
    if "gap" in kinds and not options.absent and set(survey.numbers) <= set(SUMS):
        return f" If the file leaves out ages with a count of 0, give {option('absent', 'zero')}."
    if "above 1" in kinds and np.isfinite(largest := np.nanmax(survey.numbers["qx"])):
        base = 100 if largest == 100 else max(1000, 10 ** int(np.ceil(np.log10(largest))))
        return f" If they have a base, give it, as with {option('rate_per', base)}."
    return ""


def with_absent_as_zero(survey: Survey) -> pd.DataFrame:
    """The frame with a row of zeros for each age group that a population skips."""
    if not set(survey.numbers) <= set(SUMS):
        raise OldAgeError(
            f"{option('absent', 'zero')} is for counts. Leave the other columns out with "
            f"{option('columns')}."
        )
    is_age = (survey.low < TOTAL) & (survey.high != REST)
    known = set(zip(survey.low[is_age].tolist(), survey.high[is_age].tolist(), strict=True))
    # A highest age that most populations reach is taken to be the open group of all.
    top = int(survey.low[is_age].max(initial=0))
    top = top if 2 * (survey.low == top).sum() > len(survey.rows) else 0
    sources, ages = [], []
    for rows in survey.rows:
        rows = rows[is_age[rows]]
        own = set(zip(survey.low[rows].tolist(), survey.high[rows].tolist(), strict=True))
        skipped = _skipped(own, known, top) if own else []
        sources += [rows[0]] * len(skipped) if skipped else []
        ages += skipped
    zeros = survey.frame.take(sources)[survey.key_names]
    zeros = zeros.assign(age=ages, **dict.fromkeys(survey.numbers, 0.0))
    note(
        f"{len(zeros)} rows", "zeros", f"{option('absent', 'zero')} adds the ages that are skipped"
    )
    return pd.concat([survey.frame, zeros], ignore_index=True) if ages else survey.frame


def _skipped(own: set[tuple[int, int]], known: set[tuple[int, int]], top: int) -> list[str]:
    """Labels for the ages that one population's groups leave uncovered, from those of all."""
    lows = sorted(low for low, _ in own)
    if all(high == BARE for _, high in known):
        # Plain numbers do not show their widths, but single ages are seldom multiples of 5.
        step = 1 if sum(low % 5 > 0 and low > 1 for low in lows) > len(lows) // 10 else 5
        if step == 5 and len({low % 10 for low, _ in known if low > 1}) == 1:
            step = 10
        first = min(low for low, _ in known)
        return [
            str(age) for age in {first, *range(max(lows[-1], top), first, -step)} if age not in lows
        ]
    spans = {pair: range(pair[0], pair[0] + 1 if pair[1] == BARE else pair[1]) for pair in known}
    covered = {age for pair in own for age in spans[pair]}
    added = []
    for pair in sorted(known, key=lambda pair: len(spans[pair])):
        if covered.isdisjoint(spans[pair]):
            covered.update(spans[pair])
            added.append(label(*pair))
    gaps = [(low + 1, high) for low, high in pairwise(sorted(covered)) if high > low + 1]
    return added + [label(*gap) for gap in gaps]


def note_ages(survey: Survey, fates: Ints, spreads_unknown: bool) -> None:
    """Enter each label for age in the account, and warn of rows that vanish inside another."""
    uses = {
        Fate.TOTAL: ("check", "it is the total of all ages"),
        Fate.UNKNOWN: ("spread" if spreads_unknown else LEFT_OUT, "the age is unknown"),
        Fate.SUM: (LEFT_OUT, "other groups cover these ages"),
        Fate.INSIDE: (LEFT_OUT, "it lies inside a wider group"),
    }
    rows = pd.DataFrame({"text": survey.frame["age"], "fate": fates}).drop_duplicates()
    for row, text, fate in rows.itertuples():
        low, high = int(survey.low[row]), int(survey.high[row])
        used = "the open group" if (low, high) == (0, REST) else f"age {label(low, high)}"
        note("" if pd.isna(text) else str(text), *uses.get(fate, (used, "the label of these rows")))
    if len(inside := rows["text"][rows["fate"] == Fate.INSIDE]):
        members = np.unique(survey.population[fates == Fate.INSIDE])
        warn(
            f"{current().file}: the rows for {listing([repr(str(text)) for text in inside])} lie "
            f"inside wider groups, which were used instead, in {survey.keys.describe(members)}. "
            f"If a label means something else, say so with {option('labels')}."
        )
