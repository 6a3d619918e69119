"""The signs of misreporting in a block: in each population alone, or with those of its pool."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from ..._errors import OldAgeError
from ..._labels.jobs.block import Block
from ..._labels.parsing.columns import COUNTS
from ..._numerics.arrays import Bools, Floats, Ints
from ..._numerics.misreporting import old_rates, open_age, symptoms
from ..._numerics.quiet import quiet
from ..._wording import column
from . import advice


class Signs(NamedTuple):
    """What the tests found in each population."""

    excess: Floats
    heaping: Ints
    """A position in `advice.HEAPING`."""
    rates: symptoms.Shape
    shape: Ints
    """A position in `advice.SHAPES`."""
    suspect_from: Floats
    borrowed: Bools


def lacking_count(block: Block) -> str | None:
    """The count without which the table has no rates, if any."""
    if block.has_counts or "mx" in block.columns:
        return None
    if not block.columns.keys() & set(COUNTS):
        raise OldAgeError(
            f"This needs 'exposure', 'deaths' or 'mx'. Map another name with {column('exposure')}."
        )
    return "exposure" if "deaths" in block.columns else "deaths"


def own_signs(block: Block) -> Signs:
    """Test each population on its own counts."""
    lacking = lacking_count(block)
    counts = [block.columns[name] for name in COUNTS if name in block.columns]
    excess, heaping = _heaping(block, counts or [block.mx], are_counts=bool(counts))
    never = np.zeros(block.shape, bool)
    if lacking:
        slow = symptoms.slow_tail(block.ages, counts[0])
        unchecked = np.full(block.shape, advice.UNCHECKED)
        return Signs(excess, heaping, symptoms.no_shape(block.shape), unchecked, slow, never)
    rates = symptoms.rate_shape(block.ages, *block.counts_or_rates(), are_counts=block.has_counts)
    shape = np.select(
        [rates.falls_from > 0, rates.flat_from > 0, rates.too_few, np.isnan(rates.ratio)],
        [advice.FALL, advice.FLATTEN, advice.TOO_FEW, advice.UNCHECKED],
        advice.RISE,
    )
    return Signs(excess, heaping, rates, shape, np.fmin(rates.flat_from, rates.falls_from), never)


def _heaping(block: Block, series: list[Floats], are_counts: bool) -> tuple[Floats, Ints]:
    """The excess at round ages, in the more heaped of the counts, and its code in `HEAPING`."""
    single = symptoms.has_single_ages(block.ages)
    test = symptoms.round_age_excess if single else symptoms.sawtooth
    signs = [test(block.ages, values, are_counts=are_counts) for values in series]
    size = np.fmax.reduce([sign.size for sign in signs])
    found = np.max([np.where(sign.found, np.abs(sign.size), 0.0) for sign in signs], axis=0)
    strong = symptoms.STRONGLY_HEAPED if single else symptoms.STRONG_SAWTOOTH
    return size, np.select(
        [np.isnan(size), found > strong, found > 0],
        [advice.UNCHECKED, open_age.STRONG, open_age.MODERATE],
        open_age.NONE,
    )


@quiet
def pooled_signs(block: Block) -> Signs:
    """Test the pool of the last leading axis too. A population that shows nothing itself takes
    the pool's finding, unless its own counts are clearly at odds with that."""
    own, pool = own_signs(block), _pool_signs(_pool(block))
    heaped, pool_heaped = (
        np.isin(s.heaping, (open_age.MODERATE, open_age.STRONG)) for s in (own, pool)
    )
    alike = pool_heaped & (np.abs(own.excess) > np.abs(pool.excess) / 2)
    takes_heaping = ~heaped & (alike | (own.heaping == advice.UNCHECKED))

    above_pool = own.rates.ratios - pool.rates.ratios > symptoms.SIGNIFICANT * own.rates.errors
    at_odds = (above_pool & (own.rates.ratios > 1 - symptoms.OFF_TREND)).any(axis=-1)
    adds = (pool.suspect_from > 0) & ~at_odds | (own.shape != advice.RISE) & (
        pool.shape == advice.RISE
    )
    takes_shape = np.isnan(own.suspect_from) & adds
    ratios = np.where(takes_shape[..., None], pool.rates.ratios, own.rates.ratios)
    return Signs(
        np.where(takes_heaping, pool.excess, own.excess),
        np.where(takes_heaping, pool.heaping, own.heaping),
        own.rates._replace(ratios=ratios),
        np.where(takes_shape, pool.shape, own.shape),
        np.where(takes_shape, pool.suspect_from, own.suspect_from),
        takes_shape | takes_heaping & (pool.heaping != advice.UNCHECKED),
    )


def _pool_signs(pool: Block) -> Signs:
    """The usual tests, and a keener one of the oldest rates, for which a pool has the deaths."""
    signs = own_signs(pool)
    if not pool.has_counts or not old_rates.is_testable(pool.ages):
        return signs
    low, enough = old_rates.too_low(pool.ages, pool.deaths, pool.exposure)
    low &= ~(signs.suspect_from <= old_rates.FIRST_AGE)
    found = signs.suspect_from > 0
    return signs._replace(
        shape=np.select(
            [low, found, enough], [advice.LOW, signs.shape, advice.RISE], advice.TOO_FEW
        ),
        suspect_from=np.where(low, old_rates.FIRST_AGE, signs.suspect_from),
    )


def _pool(block: Block) -> Block:
    """The sum of the members' counts, or the mean of their rates, as one member."""
    names = [name for name in COUNTS if name in block.columns]
    if names:
        # A member with gaps would leave steps in the sum, and a total would count everyone twice.
        values = np.stack([block.columns[name] for name in names])
        whole = np.isfinite(values).all(axis=(0, -1))
        size = np.where(whole, values[-1].sum(axis=-1), 0.0)
        is_total = np.isclose(2 * size, size.sum(axis=-1, keepdims=True), rtol=1e-3)
        whole &= ~is_total | (is_total.sum(axis=-1, keepdims=True) > 1)
        sums = np.where(whole[..., None], values, 0.0).sum(axis=-2, keepdims=True)
        columns = dict(zip(names, sums, strict=True))
    else:
        known = np.isfinite(block.mx)
        total = np.where(known, block.mx, 0.0).sum(axis=-2, keepdims=True)
        columns = {"mx": total / known.sum(axis=-2, keepdims=True)}
    return replace(block.select(np.s_[:, :1]), columns=columns)
