"""Looking for signs of age misreporting, and advising an open age."""

from functools import partial
from itertools import product
from typing import Any

import numpy as np

from ..._labels.jobs.block import Block
from ..._labels.jobs.job import Across, By, Errors, Job, Result, Text
from ..._labels.parsing.columns import COUNTS
from ..._numerics import status as st
from ..._numerics.arrays import Bools, Ints
from ..._numerics.misreporting import old_rates, open_age, symptoms
from ..base import R, Runner
from ..records import record
from . import advice
from .signs import Signs, lacking_count, own_signs, pooled_signs


@record(
    origin="our own",
    needs="counts or rates at one date",
    columns="advice advised_open_age borrowed heaping old_age_rates rate_ratio round_age_excess "
    "suspect suspect_from",
)
def diagnose(self: Runner[R], *, borrow: By = None, by: By = None, errors: Errors = "warn") -> R:
    """Look for age heaping and for rates that flatten or fall, and advise an open age.

    It takes counts, a population alone, deaths alone or rates alone, in any age groups, and
    says what it could not check. The tests and the rule for the open age are our own. A
    table that passes may still be misreported: errors that change smoothly with age leave
    no sign.

    Parameters
    ----------
    borrow
        A key, such as the region, whose populations are also tested as one pool. A population
        with too few counts then takes the pool's finding, unless its own counts contradict it.

    Returns
    -------
    A row for each population: the keys, and

    - `suspect`: whether anything was found.
    - `heaping`: `"none"`, `"moderate"`, `"strong"` or `"not checked"`.
    - `round_age_excess`: how far round ages exceed their surroundings; 0.2 is 20%.
    - `old_age_rates`: `"rise"`, `"flatten"`, `"fall"`, or `"not checked"` if there are too few
      ages or deaths to tell.
    - `rate_ratio`: the lowest ratio of the rates above 80 to the trend of ages 60 to 79.
    - `suspect_from`: the age from which the rates, or the counts, look wrong; else NaN.
    - `advised_open_age`, and `advice`, which has all this in plain words.
    - `borrowed`, with `borrow`: whether a finding is that of the pool.
    - `status`.

    Examples
    --------
    >>> import pandas_oldage as oa
    >>> table = oa.datasets.simulated_country().query("year == 2020 and sex == 'female'")
    >>> print(table.oldage.diagnose().advice[0])
    There is no sign of age heaping. Death rates ... Use an open age of 75.
    """
    along = None if borrow is None else Across(borrow)
    return self._run(Job(partial(_diagnose, pooled=borrow is not None), along=along), by, errors)


def _wrong_unit(block: Block) -> Bools:
    """Whether most rates at ages 60 to 89 are 1 or more."""
    adult = (block.ages >= 60) & (block.ages < 90)
    return np.asarray(2 * (block.mx[..., adult] >= 1).sum(axis=-1) > adult.sum())


def _words(block: Block, signs: Signs, suspect: Bools, choice: Ints, *, pooled: bool) -> Text:
    lacking, shape, age = lacking_count(block), signs.shape, signs.suspect_from
    starts = symptoms.suspect_ages(block.ages).tolist()
    kinds = (advice.UNCHECKED,) if lacking else (advice.FLATTEN, advice.FALL)
    cases: list[tuple[int, int | None]]
    cases = [(kind, None) for kind in (advice.RISE, advice.UNCHECKED, advice.TOO_FEW)]
    cases += [(advice.LOW, old_rates.FIRST_AGE), *product(kinds, starts)]
    case = np.zeros(block.shape, int)
    for position, (kind, start) in enumerate(cases):
        case[(shape == kind) & (np.isnan(age) if start is None else age == start)] = position
    choices = block.ages[open_age.candidates(block.ages)].tolist()
    rates_alone = not block.has_counts and not lacking
    verdict = np.select(
        [suspect, shape == advice.RISE], [advice.SUSPECT, advice.SOUND], advice.IN_DOUBT
    )
    actions = [
        advice.open_age_sentence(age, block.open_age, each, rates_alone=rates_alone)
        for each in advice.VERDICTS
        for age in choices
    ]
    grid = symptoms.has_single_ages(block.ages), symptoms.has_five_year_groups(block.ages)
    return advice.paragraphs(
        (signs.heaping, advice.heaping_sentences(single=grid[0], five_year=grid[1])),
        (case, [advice.shape_sentence(*each, lacking=lacking) for each in cases]),
        (signs.borrowed.astype(int), advice.evidence_sentences(pooled=pooled)),
        (verdict * len(choices) + choice, actions),
    )


def _diagnose(block: Block, *, pooled: bool = False) -> Result:
    signs = pooled_signs(block) if pooled else own_signs(block)
    heaping, shape, ratio = signs.heaping, signs.shape, signs.rates.ratio
    degree = np.where(heaping == advice.UNCHECKED, open_age.NONE, heaping)
    deaths = block.columns.get("deaths")
    rising = np.isin(shape, (advice.RISE, advice.TOO_FEW)) & ~np.isnan(ratio)
    given = [block.columns[name] for name in (*COUNTS, "mx") if name in block.columns]
    known = np.asarray(~np.isnan(given).any(axis=0))
    choice = open_age.advise(block.ages, degree, rising, signs.suspect_from, deaths, known)
    suspect = (degree > open_age.NONE) | ~np.isnan(signs.suspect_from)
    blind = (heaping == advice.UNCHECKED) & np.isnan(ratio) & ~suspect
    wrong_unit = np.zeros(block.shape, bool) if lacking_count(block) else _wrong_unit(block)
    status = st.first(
        st.flag(wrong_unit, st.RATES_TOO_HIGH), st.flag(blind, advice.NOTHING_CHECKED)
    )
    words = _words(block, signs, suspect, choice, pooled=pooled)
    values: dict[str, Any] = {
        "suspect": suspect,
        "heaping": Text(heaping, advice.HEAPING),
        "round_age_excess": signs.excess,
        "old_age_rates": Text(shape, advice.SHAPES),
        "rate_ratio": ratio,
        "suspect_from": signs.suspect_from,
        "advised_open_age": block.ages[open_age.candidates(block.ages)][choice].astype(float),
        "advice": advice.unless_failed(words, status, shape == advice.TOO_FEW),
    }
    if pooled:
        values["borrowed"] = signs.borrowed
    return Result(status, values)
