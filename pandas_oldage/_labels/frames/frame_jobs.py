"""Running jobs on a DataFrame, and laying their results out as one."""

from collections.abc import Collection, Hashable, Mapping, Sequence
from functools import cache
from typing import Any

import numpy as np
import pandas as pd

from ..._errors import OldAgeError
from ..._numerics import status as st
from ..._numerics.arrays import Ints
from ..findings import names_beside
from ..jobs.caution import CAUTION, read_cautions
from ..jobs.failures import Failures, status_codes
from ..jobs.job import By, Errors, Job, Result, Text
from ..jobs.per_population import align
from ..jobs.populations import Populations
from ..jobs.run import run_job
from .frame import Table, read_frame
from .keys import Keys, count
from .series import arrange, history_notes

_STRETCH = 2**14


def populations_of(table: Table, job: Job) -> Populations:
    """What a job needs of a parsed frame."""
    keys, others = table.keys, table.others
    return Populations(
        groups=table.groups,
        sex=keys.sex,
        year=keys.year,
        describe=keys.describe,
        arrangement=arrange(keys, job.axes),
        given={n: align(n, v, keys.frame) for n, v in job.given.items() if v is not None},
        inherited=status_codes(table.of_each("status")) if "status" in others else None,
        cautions=read_cautions(table.of_each(CAUTION)) if CAUTION in others else None,
    )


def _texts(text: Text, repeats: Ints) -> Any:
    """Each population's label, repeated. In Arrow, long runs of one label share their memory."""
    known = pd.Series(text.labels).array
    starts = np.flatnonzero(np.diff(text.codes, prepend=-1))
    lengths = np.add.reduceat(repeats, starts)
    if getattr(known.dtype, "storage", "") != "pyarrow" or lengths.mean() < _STRETCH / 16:
        return known.take(text.codes.repeat(repeats))
    stretch = cache(lambda code: known.take(np.full(min(_STRETCH, lengths.max()), code)))
    part = cache(lambda code, length: stretch(code)[:length])
    chunks = [
        part(code, min(length - done, _STRETCH))
        for code, length in zip(text.codes[starts].tolist(), lengths.tolist(), strict=True)
        for done in range(0, length, _STRETCH)
    ]
    return known._concat_same_type(chunks)  # type: ignore[attr-defined]


def _expand(value: Any, repeats: Ints) -> Any:
    """A per-population column for each row."""
    if isinstance(value, Text):
        return _texts(value, repeats)
    if isinstance(value, pd.Series):
        value = value.to_numpy() if isinstance(value.dtype, np.dtype) else value.array
    return value.repeat(repeats[0] if (repeats == repeats[0]).all() else repeats)


def to_frame(keys: pd.DataFrame, result: Result, *, with_status: bool) -> pd.DataFrame:
    """A row for each population, or for each population and age."""
    values = dict(result.values)
    if with_status:
        values["status"] = Text(result.status, st.TEXTS)
    if CAUTION in values:
        values[CAUTION] = values.pop(CAUTION)
    repeats, by_age = np.ones(len(keys), np.int64), {}
    if result.ages is not None:
        shape = len(keys), result.ages.size
        repeats = repeats * shape[1] if result.rows is None else result.rows.sum(axis=1)
        for name, array in {"age": result.ages, **result.by_age}.items():
            if result.rows is not None:
                by_age[name] = np.broadcast_to(array, shape)[result.rows]
            else:
                by_age[name] = np.tile(array, len(keys)) if array.ndim == 1 else array.ravel()
    columns: dict[Hashable, Any] = {n: _expand(c, repeats) for n, c in keys.items()}
    columns.update(by_age.items())
    columns |= {name: _expand(value, repeats) for name, value in values.items()}
    # A Series of a stated dtype spares pandas a search through columns of objects.
    return pd.DataFrame(
        {name: pd.Series(c, dtype=c.dtype, copy=False) for name, c in columns.items()}, copy=False
    )


def _beside(keys: Keys, results: Collection[str]) -> pd.DataFrame:
    """The keys, under names that the result does not need for itself."""
    clashes = [name for name in keys.frame if name in results]
    if not clashes:
        return keys.frame
    if count(keys.joint(name for name in keys.frame if name not in clashes)) < len(keys):
        raise OldAgeError(
            f"The key {clashes[0]!r} has the name of a result column. Rename it in the input."
        )
    renamed = names_beside(clashes)
    return keys.frame.drop(columns=[n for n in clashes if n not in renamed]).rename(columns=renamed)


def run_on_frame(
    frame: pd.DataFrame,
    names: Sequence[str],
    jobs: Mapping[tuple[Any, ...], Job],
    by: By,
    errors: Errors,
) -> pd.DataFrame:
    """Run each job, and stack the results with the job's labels in the columns `names`."""
    failures = Failures(errors)
    table = read_frame(frame, by=by)
    failures.note(table.notes)
    failures.note(history_notes(table.keys, jobs.values(), table.groups[0].columns))
    parts: list[pd.DataFrame] = []
    for labels, job in jobs.items():
        result = run_job(populations_of(table, job), job)
        failures.add_result(result, table.keys.describe)
        keys = _beside(
            table.keys,
            {*names, *result.values, *result.by_age, *(["status"] if job.with_status else [])},
        )
        part = to_frame(keys, result, with_status=job.with_status)
        for place, (name, label) in enumerate(zip(names, labels, strict=True)):
            part = part.drop(columns=name, errors="ignore")
            part.insert(keys.shape[1] + place, name, label)
        parts.append(part)
    failures.report()
    if any(CAUTION in part for part in parts):
        parts = [part if CAUTION in part else part.assign(caution="") for part in parts]
    return parts[0] if len(parts) == 1 else pd.concat(parts, ignore_index=True)
