"""The kernel of `behavioral`: what it takes from a block, and its result columns."""

import numpy as np

from ..._errors import OldAgeError, listing
from ..._labels.jobs.block import Block
from ..._labels.jobs.job import Result, Text, grid_columns
from ..._numerics import status as st
from ..._numerics.arrays import Floats
from ..._numerics.behavioral.correct import correct
from ..._numerics.laws import LinearLaw
from ..._numerics.life_table import life_table
from ..._numerics.thin_top import Closed, close_counts, close_rates, closed_rates_status
from ..._wording import option
from ..inputs import open_growth, stated_growth

START_AGE, LOWEST_START = 60, 30
_THIN_FROM = 95  # From this age on, groups without a rate are usual, and are passed over.
FINDINGS = (
    "no sign of exaggeration",
    "exaggeration",
    "exaggeration, onset unclear",
    "not identified",
)
FITTED_TO = ("rates", "rates and exposures")


def _start(block: Block, start_age: int | None) -> int:
    """The position of the first group fitted."""
    if start_age is None:
        return min(int(np.searchsorted(block.ages, START_AGE)), block.ages.size - 1)
    valid = block.ages[:-1][block.ages[:-1] >= LOWEST_START]
    if start_age not in valid:
        nearest = sorted(valid[np.abs(valid - start_age).argsort()[:2]].tolist())
        hint = f" The nearest: {listing(nearest)}." if nearest else ""
        raise OldAgeError(
            f"{option('start_age', start_age)} must begin a closed age group of the table, from "
            f"age {LOWEST_START} on.{hint}"
        )
    return int(np.searchsorted(block.ages, start_age))


def _data_status(block: Block) -> st.Status:
    firm = np.flatnonzero(block.ages[:-1] < _THIN_FROM)
    deaths, exposure = (counts[..., firm] for counts in block.counts_or_rates())
    too_high = (block.mx[..., firm] >= 1) & (block.ages[firm] < 85)
    return st.first(
        closed_rates_status(deaths, exposure, block.mx[..., firm]),
        st.flag(too_high.any(axis=-1), st.RATES_TOO_HIGH),
    )


def _expectancy(block: Block, closed: Closed) -> Floats:
    """`ex` as `life_table` gives it, and NaN above the age at which that closes."""
    past_top = np.arange(block.ages.size) - closed.top[..., None]
    table = life_table(
        block.ages, closed.mx, block.sex, ax=block.columns.get("ax"), is_open=past_top == 0
    )
    return np.where((past_top <= 0) & (closed.status == st.OK)[..., None], table["ex"], np.nan)


def corrected_rates(
    block: Block, *, law: type[LinearLaw], start_age: int | None, min_evidence: float
) -> Result:
    start, status = _start(block, start_age), _data_status(block)
    observed = np.where(np.isfinite(block.mx), block.mx, np.nan)
    exposure, growth, assumed = block.columns.get("exposure"), None, False
    if stated_growth(block) is not None:
        growth, _, known = open_growth(block)
        status = st.first(status, known)
    elif exposure is None:
        growth, assumed = np.zeros(block.shape), True
    found, status = correct(
        law, block.ages, start, observed, exposure, growth, min_evidence, status
    )

    mx = np.concatenate([observed[:, :start], found.mx], axis=-1)
    fitted = np.concatenate([np.full((len(mx), start), np.nan), found.fitted], axis=-1)
    if block.has_counts:
        as_observed = close_counts(block.ages, block.deaths, block.exposure)
    else:
        as_observed = close_rates(block.ages, observed)
    before, after = _expectancy(block, as_observed), _expectancy(block, close_rates(block.ages, mx))
    after = np.where(found.exaggerated[:, None], after, before)
    finding = np.where(found.exaggerated, 1 + np.isnan(found.onset_age), 0)
    values = {
        "finding": Text(np.where(status == st.OK, finding, 3), FINDINGS),
        "onset_age": found.onset_age,
        "share": found.share,
        "shift": found.shift,
        "evidence": found.evidence,
        "law": law.name,
        "start_age": block.ages[start],
        "a": found.a,
        "b": found.b,
        "cohort_growth": found.growth,
        "fitted_to": Text(found.with_exposures.astype(int), FITTED_TO),
    }
    by_age = {
        **grid_columns(block.widths),
        "mx": mx,
        "mx_observed": observed,
        "mx_fitted": fitted,
        "ex_observed": before,
        "ex_corrected": after,
        "ex_bias": before - after,
    }
    notes = []
    if assumed and (found.exaggerated & (status == st.OK)).any():
        notes.append(
            "Rates alone do not show the population's growth, so 'share' is that of a stationary "
            f"population; give {option('growth_rate')}. At 2% growth and a shift of 10 years it "
            "is a sixth lower."
        )
    keep = ("mx_observed", "ex_observed", "evidence")
    return Result(status, values, block.ages, by_age, keep=keep, notes=notes)
