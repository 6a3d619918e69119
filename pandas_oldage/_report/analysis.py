"""The numbers behind a report: one call of `correct`, and the diagnostics shown beside it."""

import inspect
import warnings
from collections.abc import Callable, Hashable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from .._accessors import FrameAccessor
from .._chosen.curve import refuse_unused
from .._errors import OldAgeError, OldAgeWarning
from .._labels.frames.keys import canonical_keys
from .._labels.jobs.caution import read_cautions
from .._labels.jobs.failures import Failures, check_errors, status_codes
from .._labels.parsing.columns import COUNTS
from .._output.summary import take_apart
from .._plots.data import by_age
from .chosen import chosen_tables
from .figures import Columns
from .populations import Identity, by_population, identities, labels


@dataclass(frozen=True)
class Study:
    """What a report shows. The mappings hold the rows of each population that has any."""

    keys: list[Hashable]
    populations: pd.DataFrame
    """A row for each population: its `identity`, its labels, and its findings and verdicts."""
    table: pd.DataFrame | None
    """The life tables, unless the data have no death rates."""
    reported: Mapping[Identity, Columns]
    """The input."""
    balance: Mapping[Identity, Columns]
    generations: Mapping[Identity, Columns]
    """With `balance`, the points of the two plots of completeness."""
    heaping: Mapping[str, Mapping[Identity, Columns]]
    """The indexes of heaping, for each kind of count."""
    data: str
    """What the input was, as `method_paragraphs` takes it."""
    notes: list[str]
    """Warnings about the data as a whole."""


@contextmanager
def noting(notes: list[str]) -> Iterator[None]:
    """Put our warnings in a list instead of showing them. Other warnings pass."""
    try:
        with warnings.catch_warnings(record=True) as caught:
            warnings.simplefilter("always", OldAgeWarning)
            yield
    finally:
        for found in caught:
            if found.category is not OldAgeWarning:
                warnings.warn_explicit(found.message, found.category, found.filename, found.lineno)
            elif str(found.message) not in notes:
                notes.append(str(found.message))


def analyse(
    accessor: FrameAccessor, options: Mapping[str, Any], history: pd.DataFrame | None = None
) -> Study:
    """`options` are those of `correct`, or name an estimator or a curve to use instead.

    `history` is a tidy table that also has the dates that the accessor does not select.
    """
    options = dict(options)
    by, errors = options.get("by"), options.pop("errors", "warn")
    check_errors(errors)
    known = inspect.signature(FrameAccessor.correct).parameters
    refuse_unused(options, [*known, "method", "curve"], "a report")
    with noting([]):
        data = by_age(accessor.to_frame(), by=by)
    keys, rows = data.keys, data.rows
    if "status" in accessor.to_frame() and not set(COUNTS) <= set(rows):
        raise OldAgeError("This is a result. A report needs the data that it was made from.")
    notes: list[str] = []
    table = None
    with noting(notes):
        if "mx" in rows or {"qx", "lx"} & set(rows) or set(COUNTS).isdisjoint(rows):
            if "method" in options or "curve" in options:
                table = chosen_tables(accessor, history, **options)
            else:
                table = accessor.correct(**options, errors="ignore")
            parts = take_apart(table)
            # A label that has the name of a result column is renamed, and tells nothing apart.
            keys = [key for key in parts.keys if key in keys]
            if "mx" not in rows:  # They follow from the other columns of a published table.
                kept = table.get("mx_reported", table["mx"].mask(table["replaced"]))
                rows = rows.merge(table[[*keys, "age"]].assign(mx=kept), "left")
            found = parts.summary.join(parts.findings.drop(columns=parts.keys))
        else:
            found = accessor.diagnose(by=by, errors="ignore")
    _give_warning(found, keys, notes, errors)

    def diagnostic(run: Callable[..., pd.DataFrame], **own: Any) -> dict[Identity, Columns]:
        """Nothing, if the data do not allow it. Its warnings would repeat those above."""
        try:
            with noting([]):
                return by_population(run(**own, by=by, errors="ignore"), keys)
        except OldAgeError:
            return {}

    reported, identity = by_population(rows, keys), identities(found, keys)
    spans = [np.fmax.reduce(reported[one].get("growth_span", [np.nan])) for one in identity]
    named = labels(found[keys], np.array(spans))
    named["identity"] = pd.Series(identity, named.index, dtype=object)
    balance, generations = (
        diagnostic(accessor.completeness, method=name, by_age=True) if "growth_span" in rows else {}
        for name in ("ggb", "ggb_seg")
    )
    heaping = {name: diagnostic(accessor.heaping, of=name) for name in COUNTS if name in rows}
    populations = named.join(found.drop(columns=keys))
    kinds = {"censuses": "growth_span", "growth": "growth_rate", "": "deaths", "rates": "mx"}
    kind = next((kind for kind, name in kinds.items() if name in rows), "")
    return Study(keys, populations, table, reported, balance, generations, heaping, kind, notes)


def _give_warning(found: pd.DataFrame, keys: list[Hashable], notes: list[str], errors: str) -> None:
    """The warning that the method would have given. The page shows its parts apart."""
    describe = canonical_keys({key: found[key] for key in keys}, len(found)).describe
    failures = Failures(errors)
    failures.note(notes)
    failures.add(status_codes(found["status"]), describe)
    if "caution" in found:
        failures.add_cautions(read_cautions(found["caution"]), describe)
    failures.report()
