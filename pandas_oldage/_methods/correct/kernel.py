"""One block through all the steps of `correct`. Its last leading axes are sex and year."""

from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np

from ..._errors import OldAgeError
from ..._labels.jobs.block import Block
from ..._labels.jobs.job import Result, Text, grid_columns
from ..._numerics import status as st
from ..._numerics.arrays import Bools, Floats, Ints, widths_of
from ..._numerics.correct import errors, rates
from ..._numerics.correct import network as net
from ..._numerics.correct.counts import Counts
from ..._numerics.correct.faults import Faults, pooled_age
from ..._numerics.correct.sexes import Pairs, coherent
from ..._numerics.life_table import life_table
from ..._numerics.plausibility import implausible
from ..._numerics.quiet import quiet
from ..._wording import option
from ..completeness.kernel import LIMITS
from ..inputs import NO_COUNTS_NOTE
from . import areas, findings
from .examine import EXAMINED, Examination, examine
from .reported import counts_of, has_censuses, open_group_factor, reported_ex, with_open_rate

NOT_STATED = st.reason("completeness has no value for this population")
NO_OLD_DEATHS = st.reason("no deaths at old ages; pool years, or borrow from other areas")
METHODS = ("fault_model", "auto", "as_reported")


class Study(NamedTuple):
    """The counts, their faults, and the log factor that closes the table's own open group."""

    counts: Counts
    found: Examination
    own_closure: Floats
    deaths: Floats
    """The registered deaths that decide how far up the rates can be kept."""
    borrowed: areas.Steadied | None = None


def _study(block: Block, registered: Floats, estimate: bool) -> Study:
    counts = counts_of(block)
    found = examine(block, counts, estimate=estimate)
    closure = np.zeros(counts.sex.size)
    if not (found.faults.weight > 0).all():
        closure = open_group_factor(block)
    fallback = found.faults.outputs[:, net.CLOSURE] * (block.open_age <= pooled_age(block.ages))
    if block.is_life_table:
        found.faults.outputs[:, net.CLOSURE] -= fallback  # Its open group is closed already.
    deaths = counts.deaths * (counts.years * registered.ravel())[:, None]
    return Study(counts, found, np.where(np.isfinite(closure), closure, fallback), deaths)


def _study_together(block: Block, registered: Floats, estimate: bool) -> Study:
    own, rows = _study(block, registered, estimate), areas.rows_of_whole(block)
    whole = _study(areas.whole_of(block), np.nanmean(registered, axis=1), estimate)
    weight = areas.own_weight(own.counts)
    steady = areas.steadied(block, own.counts, whole.counts.select(rows))
    closure = weight * np.nan_to_num(own.own_closure) + (1 - weight) * whole.own_closure[rows]
    found = areas.shared_faults(own.found, whole.found, weight, rows)
    return Study(steady.counts, found, closure, whole.deaths[rows], steady)


def _with_stated(block: Block) -> tuple[Block, Floats]:
    """The block with its deaths divided by a stated completeness, and that completeness."""
    share = block.given.get("completeness", np.ones(block.shape))
    if ((share < LIMITS[0]) | (share > LIMITS[1])).any():
        raise OldAgeError(
            f"{option('completeness')} must be from {LIMITS[0]:g} to {LIMITS[1]:g}. Write 80% as 0.8."
        )
    scaled = {
        n: block.columns[n] / share[..., None] for n in block.columns.keys() & {"deaths", "mx"}
    }
    return replace(block, columns={**block.columns, **scaled}), share


def _ex(study: Study, faults: Faults, scale: Floats | float = 1.0) -> Floats:
    """Life expectancy on the table's own groups, with these faults corrected."""
    mx, top = rates.corrected_rates(study.counts, faults, study.own_closure)
    return rates.table_of(study.counts, mx * np.reshape(scale, (-1, 1)), top)["ex"]


def _status(block: Block, study: Study, stated: Floats, finished: rates.Completed) -> st.Status:
    counts = study.counts
    kept = counts.ages < finished.open_age[:, None]
    empty, old = kept & (counts.exposure == 0), counts.ages >= min(60, counts.ages[-1])
    young = (counts.ages >= 5) & (counts.ages < 85)
    return st.first(
        st.flag(np.isnan(stated).ravel(), NOT_STATED),
        st.flag(np.isnan(counts.deaths + counts.exposure).any(axis=1), st.MISSING),
        st.flag((empty & (counts.deaths > 0)).any(axis=1), st.DEATHS_WITHOUT_EXPOSURE),
        st.flag(empty.any(axis=1), st.NO_EXPOSURE),
        st.flag(study.deaths[:, old].sum(axis=1) == 0, NO_OLD_DEATHS),
        st.flag(
            (
                (counts.deaths >= counts.exposure)
                & (study.deaths >= 20)
                & young
                & (counts.exposure > 0)
            ).any(axis=1),
            st.RATES_TOO_HIGH,
        ),
        st.flag(np.isnan(finished.mx).any(axis=1), st.NOT_CONVERGED),
    )


def _bounds(
    block: Block, study: Study, finished: rates.Completed, mx: Floats, top: Ints, level: float
) -> tuple[Floats, Floats]:
    """How far the interval reaches below and above log ex, at the ages of the finished rates."""
    counts, faults, ages = study.counts, study.found.faults, finished.ages
    table, pooled = rates.table_of(counts, mx, top), pooled_age(counts.ages)
    place = np.searchsorted(counts.ages, ages).clip(max=counts.ages.size - 1)
    start = np.searchsorted(counts.ages, finished.open_age)
    chance = errors.of_chance(counts.ages, table, study.deaths, start) * block.has_counts
    if study.borrowed is not None:
        own = counts.deaths * counts.years[:, None]
        chance = np.hypot(chance, errors.of_borrowing(table, top, study.borrowed.borrowed, own))
    chance = errors.carried_up(chance[:, place], ages, finished.open_age)
    corrections = errors.of_corrections(faults, ages, pooled)
    years = np.maximum(ages - finished.open_age[:, None], 0)
    half = errors.half_width(corrections, chance, years, level)
    # Where ages were left as stated, the interval also holds what the correction would give.
    shift = np.log(_ex(study, faults._replace(weight=np.ones_like(faults.weight))) / table["ex"])
    shift = np.nan_to_num(shift[:, np.minimum(place, np.searchsorted(counts.ages, pooled))])
    least = errors.half_width(corrections / 3, chance, years, level)
    return np.maximum(half - shift, least), np.maximum(half + shift, least)


def _reported_rates(block: Block, ages: Ints) -> Floats:
    """The input's rates, in the groups that the result has too."""
    place = np.searchsorted(block.ages, ages).clip(max=block.ages.size - 1)
    same = (block.ages[place] == ages) & (block.widths[place] == widths_of(ages))
    mx = block.mx.reshape(-1, block.ages.size)[:, place]
    return np.where(same & np.isfinite(mx), mx, np.nan)


def _changes(study: Study, stated: Floats) -> tuple[Floats, Floats]:
    """How much completeness moves e60, and then how much the correction of the ages does."""
    faults, place = study.found.faults, np.flatnonzero(study.counts.ages == 60)
    if not place.size:
        return np.full(stated.size, np.nan), np.full(stated.size, np.nan)
    outputs = faults.outputs.copy()
    outputs[:, net.FACTORS] = 0
    as_stated = faults._replace(outputs=outputs)
    reported = _ex(study, as_stated.without_coverage(), stated.ravel())[:, place[0]]
    complete, corrected = (_ex(study, f)[:, place[0]] for f in (as_stated, faults))
    return complete - reported, corrected - complete


@quiet
def corrected(block: Block, *, level: float | None, together: bool) -> Result:
    """`together` says that the block's second axis holds areas that borrow from their whole."""
    if together and not block.has_counts:
        raise OldAgeError(
            f"{option('borrow')} needs deaths and exposure, to tell how thin they are."
        )
    reported = block
    block, stated = _with_stated(with_open_rate(block))
    estimate = has_censuses(block) and "completeness" not in block.given
    study = (_study_together if together else _study)(block, stated, estimate)
    counts, faults = study.counts, study.found.faults

    heaping = findings.heaping(faults)
    is_misstated = faults.probabilities[0] * faults.weight > 0.5
    smooth_from = np.select(
        [heaping.codes == 0, is_misstated], [rates.HEAPED_FROM, rates.MISSTATED_FROM], rates.MAX_AGE
    )
    mx, top = rates.corrected_rates(counts, faults, study.own_closure)
    mx, is_smoothed = rates.smoothed(counts, mx, smooth_from)
    finished = rates.completed(counts, mx, top, study.deaths)
    status = _status(block, study, stated, finished)
    below, above = _bounds(block, study, finished, mx, top, level or net.ERROR_LEVEL)
    usual = (
        (below, above)
        if level in (None, net.ERROR_LEVEL)
        else _bounds(block, study, finished, mx, top, net.ERROR_LEVEL)
    )

    pairs = Pairs.among(block.sex, status == st.OK)
    finished = coherent(finished, pairs, counts, rates_alone=not block.has_counts)
    ages = finished.ages
    table = life_table(ages, finished.mx, counts.sex)
    by_age: dict[str, Any] = {"mx": finished.mx, **table}
    if level is not None:
        by_age |= {
            "ex_lower": table["ex"] * np.exp(-pairs.averaged(below)),
            "ex_upper": table["ex"] * np.exp(pairs.averaged(above)),
        }
    place = np.searchsorted(counts.ages, ages).clip(max=counts.ages.size - 1)
    replaced: Bools = (ages >= finished.open_age[:, None]) | (
        pairs.averaged(1.0 * is_smoothed[:, place]) > 0
    )
    by_age |= {"mx_reported": _reported_rates(reported, ages), "replaced": replaced}

    at_60 = min(int(np.searchsorted(ages, 60)), ages.size - 1)
    e60 = reported_ex(with_open_rate(reported), 60)
    by_completeness, by_ages = (pairs.averaged(change) for change in _changes(study, stated))
    source = (
        "estimated"
        if estimate and study.found.data.any()
        else "stated"
        if "completeness" in block.given
        else "assumed"
    )
    values = {
        "completeness": pairs.averaged(
            stated.ravel() * np.exp(faults.outputs[:, net.COMPLETENESS])
        ),
        "completeness_from": source,
        "census_ratio": pairs.averaged(
            np.exp(faults.outputs[:, net.CENSUS_RATIO]) + (0 if has_censuses(block) else np.nan)
        ),
        "heaping": heaping,
        "misstatement": findings.misstatement(faults, by_ages),
        "examined": Text(study.found.data, EXAMINED),
        "open_age": finished.open_age,
        "method": Text(np.select([faults.weight > 0, study.own_closure != 0], [0, 1], 2), METHODS),
        "e60_reported": e60,
        "e60_change_completeness": by_completeness,
        "e60_change_ages": by_ages,
        "e60_change_closure": table["ex"][:, at_60] - e60 - by_completeness - by_ages,
    }
    old_deaths = study.deaths[:, counts.ages >= min(60, counts.ages[-1])].sum(axis=1)
    width = (usual[0] + usual[1])[:, at_60] / 2
    doubts = findings.doubts(study.found, width, old_deaths, estimated=estimate) | implausible(
        ages, table["ex"]
    )
    return Result(
        status.reshape(block.shape),
        {name: _shaped(value, block.shape) for name, value in values.items()},
        ages,
        grid_columns(widths_of(ages)) | {n: v.reshape(*block.shape, -1) for n, v in by_age.items()},
        notes=[] if block.has_counts or level is None else [NO_COUNTS_NOTE],
        cautions=doubts.reshape(block.shape),
    )


def _shaped(value: Any, shape: tuple[int, ...]) -> Any:
    if isinstance(value, Text):
        return Text(value.codes.reshape(shape), value.labels)
    return value if isinstance(value, str) else value.reshape(shape)
