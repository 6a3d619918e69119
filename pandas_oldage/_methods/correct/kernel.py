"""One block through all the steps of `correct`. Its last leading axes are sex and year."""

from typing import Any

import numpy as np

from ..._labels.jobs.block import Block
from ..._labels.jobs.job import Result, Text, grid_columns
from ..._numerics import status as st
from ..._numerics.arrays import Bools, Floats, Ints, widths_of
from ..._numerics.cautions import flag
from ..._numerics.correct import network as net
from ..._numerics.correct import rates
from ..._numerics.correct.faults import Faults
from ..._numerics.correct.sexes import Pairs, coherent
from ..._numerics.life_table import life_table
from ..._numerics.plausibility import implausible
from ..._numerics.quiet import quiet
from ..inputs import NO_COUNTS_NOTE
from . import findings
from .bounds import reach
from .examine import EXAMINED
from .reported import has_censuses, reported_ex, with_open_rate
from .study import Study, is_estimated, study_of

NOT_STATED = st.reason("completeness has no value for this population")
NO_OLD_DEATHS = st.reason("no deaths at old ages; pool years, or borrow from other areas")
METHODS = ("fault_model", "auto", "as_reported")


def _old_deaths(study: Study) -> Floats:
    ages = study.counts.ages
    total: Floats = study.deaths[:, ages >= min(60, ages[-1])].sum(axis=1)
    return total


def _status(study: Study, finished: rates.Completed) -> st.Status:
    ages, deaths, exposure = study.counts.ages, study.counts.deaths, study.counts.exposure
    empty = (ages < finished.open_age[:, None]) & (exposure == 0)
    completeness = np.exp(study.found.faults.outputs[:, [net.COMPLETENESS]])
    too_high = (
        (deaths >= exposure * completeness)
        & (exposure > 0)
        & (study.deaths >= 20)
        & (ages >= 5)
        & (ages < 85)
    )
    return st.first(
        st.flag(np.isnan(study.stated), NOT_STATED),
        st.flag(np.isnan(deaths + exposure).any(axis=1), st.MISSING),
        st.flag((empty & (deaths > 0)).any(axis=1), st.DEATHS_WITHOUT_EXPOSURE),
        st.flag(empty.any(axis=1), st.NO_EXPOSURE),
        st.flag(_old_deaths(study) == 0, NO_OLD_DEATHS),
        st.flag(too_high.any(axis=1), st.RATES_TOO_HIGH),
        st.flag(np.isnan(finished.mx).any(axis=1), st.RATES_TOO_HIGH),
    )


def _reported_rates(block: Block, ages: Ints) -> Floats:
    """The input's rates, in the groups that the result has too."""
    place = np.searchsorted(block.ages, ages).clip(max=block.ages.size - 1)
    same = (block.ages[place] == ages) & (block.widths[place] == widths_of(ages))
    mx = block.mx.reshape(-1, block.ages.size)[:, place]
    return np.where(same & np.isfinite(mx), mx, np.nan)


def smoothing_start(faults: Faults) -> Ints:
    """The age from which single-age rates are smoothed within their five-year groups."""
    heaped = findings.is_heaped(faults)
    misstated = faults.probabilities[0] * faults.weight > 0.5
    return np.select([heaped, misstated], [rates.HEAPED_FROM, rates.MISSTATED_FROM], rates.MAX_AGE)


def _findings(
    block: Block, study: Study, pairs: Pairs, e60: Floats, zigzag: Bools
) -> dict[str, Any]:
    """The columns that say, for each population, what was found and done."""
    faults, reported = study.found.faults, reported_ex(with_open_rate(block), 60)
    by_completeness, by_ages = map(pairs.averaged, study.changes())
    completeness, ratio = np.exp(faults.outputs[:, [net.COMPLETENESS, net.CENSUS_RATIO]].T)
    known = "stated" if "completeness" in block.given else "assumed"
    return {
        "completeness": pairs.averaged(study.stated * completeness),
        "completeness_from": "estimated" if is_estimated(block) else known,
        "census_ratio": pairs.averaged(ratio) if has_censuses(block) else ratio * np.nan,
        "heaping": findings.heaping(faults, zigzag),
        "misstatement": findings.misstatement(faults, by_ages),
        "examined": Text(study.found.data, EXAMINED),
        "method": Text(np.select([faults.weight > 0, study.own_closure != 0], [0, 1], 2), METHODS),
        "e60_reported": reported,
        "e60_change_completeness": by_completeness,
        "e60_change_ages": by_ages,
        "e60_change_closure": e60 - reported - by_completeness - by_ages,
    }


@quiet
def corrected(block: Block, *, level: float | None, together: bool) -> Result:
    """The life tables of a block. `together` is as in `study_of`."""
    study = study_of(block, together=together)
    counts, faults = study.counts, study.found.faults
    mx, top = rates.corrected_rates(counts, faults, study.own_closure)
    mx, is_smoothed = rates.smoothed(counts, mx, smoothing_start(faults))
    zigzag = findings.zigzags(counts, mx)
    alone = rates.completed(counts, mx, top, study.deaths)
    status = _status(study, alone)
    pairs = Pairs.among(block.sex, status == st.OK)
    ages, mx, open_age = coherent(alone, pairs, counts, rates_alone=not block.has_counts)

    table = life_table(ages, mx, counts.sex)
    by_age: dict[str, Any] = {"mx": mx, **table}
    usual = reach(study, alone, net.ERROR_LEVEL, has_counts=block.has_counts)
    if level is not None:
        found = (
            usual
            if level == net.ERROR_LEVEL
            else reach(study, alone, level, has_counts=block.has_counts)
        )
        below, above = map(pairs.averaged, found)
        by_age |= {
            "ex_lower": table["ex"] * np.exp(-below),
            "ex_upper": table["ex"] * np.exp(above),
        }
    place = np.searchsorted(counts.ages, ages).clip(max=counts.ages.size - 1)
    by_age["mx_reported"] = _reported_rates(block, ages)
    by_age["replaced"] = (ages >= open_age[:, None]) | (
        pairs.averaged(1.0 * is_smoothed[:, place]) > 0
    )

    at_60 = int(np.searchsorted(ages, 60))
    values = _findings(block, study, pairs, table["ex"][:, at_60], zigzag)
    values = {"open_age": open_age, **values}
    width, withheld = usual[..., at_60].mean(axis=0), study.withheld(ages)[:, at_60]
    doubts = findings.doubts(
        study.found, width, withheld, _old_deaths(study), estimated=is_estimated(block)
    )
    doubts |= flag(zigzag, findings.ZIGZAG)
    doubts |= flag(block.is_life_table & (faults.weight > 0), findings.FINISHED)
    if is_estimated(block):
        doubts |= findings.unsteady(values["completeness"].reshape(block.shape)).ravel()
    return Result(
        status.reshape(block.shape),
        {name: _shaped(value, block.shape) for name, value in values.items()},
        ages,
        grid_columns(widths_of(ages)) | {n: v.reshape(*block.shape, -1) for n, v in by_age.items()},
        notes=[] if block.has_counts or level is None else [NO_COUNTS_NOTE],
        cautions=(doubts | implausible(ages, table["ex"])).reshape(block.shape),
    )


def _shaped(value: Any, shape: tuple[int, ...]) -> Any:
    if isinstance(value, Text):
        return Text(value.codes.reshape(shape), value.labels)
    return value if isinstance(value, str) else value.reshape(shape)
