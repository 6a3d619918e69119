"""Looking for signs of age misreporting, and advising an open age."""

from typing import Any

import numpy as np

from ..._errors import OldAgeError
from ..._labels.jobs.block import Block
from ..._labels.jobs.job import By, Errors, Job, Result, Text
from ..._labels.parsing.columns import COUNTS
from ..._numerics import status as st
from ..._numerics.arrays import Bools, Floats, Ints
from ..._numerics.misreporting import open_age, symptoms
from ..base import R, Runner
from ..records import record
from . import advice


@record(
    origin="our own",
    needs="counts or rates at one date",
    columns="advice advised_open_age heaping old_age_rates rate_ratio round_age_excess suspect "
    "suspect_from",
)
def diagnose(self: Runner[R], *, by: By = None, errors: Errors = "warn") -> R:
    """Look for age heaping and for rates that flatten or fall, and advise an open age.

    It takes counts, a population alone, deaths alone or rates alone, in any age groups, and
    says what it could not check. The tests and the rule for the open age are our own. A
    table that passes may still be misreported: errors that change smoothly with age leave
    no sign.

    Returns
    -------
    A row for each population: the keys, and

    - `suspect`: whether anything was found.
    - `heaping`: `"none"`, `"moderate"`, `"strong"` or `"not checked"`.
    - `round_age_excess`: how far round ages exceed their surroundings; 0.2 is 20%.
    - `old_age_rates`: `"rise"`, `"flatten"`, `"fall"` or `"not checked"`.
    - `rate_ratio`: the lowest ratio of the rates above 80 to the trend of ages 60 to 79.
    - `suspect_from`: the age from which the rates, or the counts, look wrong; else NaN.
    - `advised_open_age`, and `advice`, which has all this in plain words.
    - `status`.

    Examples
    --------
    >>> import pandas_oldage as oa
    >>> table = oa.datasets.simulated_country().query("year == 2020 and sex == 'female'")
    >>> print(table.oldage.diagnose().advice[0])
    There is no sign of age heaping. Death rates ... Use an open age of 75.
    """
    return self._run(Job(_diagnose), by, errors)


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


def _old_ages(block: Block, lacking: str | None) -> tuple[Floats, Ints, Floats]:
    """The lowest ratio of the rates to their trend, their code in `SHAPES`, and from which age."""
    if lacking:
        counts = block.columns["exposure" if lacking == "deaths" else "deaths"]
        nothing = np.full(block.shape, np.nan)
        unchecked = np.full(block.shape, advice.UNCHECKED)
        return nothing, unchecked, symptoms.slow_tail(block.ages, counts)
    found = symptoms.rate_shape(block.ages, *block.counts_or_rates(), are_counts=block.has_counts)
    shape = np.select(
        [found.falls_from > 0, found.flat_from > 0, np.isnan(found.ratio)],
        [advice.FALL, advice.FLATTEN, advice.UNCHECKED],
        advice.RISE,
    )
    return found.ratio, shape, np.fmin(found.flat_from, found.falls_from)


def _wrong_unit(block: Block) -> Bools:
    """Whether most rates at ages 60 to 89 are 1 or more."""
    adult = (block.ages >= 60) & (block.ages < 90)
    return np.asarray(2 * (block.mx[..., adult] >= 1).sum(axis=-1) > adult.sum())


def _words(
    block: Block, lacking: str | None, heaping: Ints, shape: Ints, age: Floats, choice: Ints
) -> Text:
    starts = symptoms.suspect_ages(block.ages).tolist()
    kinds = (advice.UNCHECKED,) if lacking else (advice.FLATTEN, advice.FALL)
    cases = [(advice.RISE, None), (advice.UNCHECKED, None)]
    cases += [(kind, start) for kind in kinds for start in starts]
    case = np.where(
        np.isnan(age),
        shape == advice.UNCHECKED,
        2 + (shape == advice.FALL) * len(starts) + np.searchsorted(starts, age),
    )
    choices = block.ages[open_age.candidates(block.ages)].tolist()
    rates_alone = not block.has_counts and not lacking
    suspect = np.isin(heaping, (open_age.MODERATE, open_age.STRONG)) | ~np.isnan(age)
    verdict = np.where(suspect, advice.SUSPECT, advice.IN_DOUBT * (shape == advice.UNCHECKED))
    actions = [
        advice.open_age_sentence(age, block.open_age, each, rates_alone=rates_alone)
        for each in advice.VERDICTS
        for age in choices
    ]
    grid = symptoms.has_single_ages(block.ages), symptoms.has_five_year_groups(block.ages)
    return advice.paragraphs(
        (heaping, advice.heaping_sentences(single=grid[0], five_year=grid[1])),
        (case, [advice.shape_sentence(*each, lacking=lacking) for each in cases]),
        (verdict * len(choices) + choice, actions),
    )


def _diagnose(block: Block) -> Result:
    counts = [name for name in COUNTS if name in block.columns]
    rates_alone = "mx" in block.columns and not block.has_counts
    if not counts and not rates_alone:
        raise OldAgeError("diagnose() needs 'exposure', 'deaths' or 'mx'. tidy() maps other names.")
    lacking = None if block.has_counts or rates_alone else next(iter({*COUNTS} - {*counts}))
    series = [block.columns[name] for name in counts] or [block.mx]
    excess, heaping = _heaping(block, series, are_counts=bool(counts))
    ratio, shape, suspect_from = _old_ages(block, lacking)
    degree = np.where(heaping == advice.UNCHECKED, open_age.NONE, heaping)
    deaths = block.columns.get("deaths")
    choice = open_age.advise(block.ages, degree, shape == advice.RISE, suspect_from, deaths)
    suspect = (degree > open_age.NONE) | ~np.isnan(suspect_from)
    values: dict[str, Any] = {
        "suspect": suspect,
        "heaping": Text(heaping, advice.HEAPING),
        "round_age_excess": excess,
        "old_age_rates": Text(shape, advice.SHAPES),
        "rate_ratio": ratio,
        "suspect_from": suspect_from,
        "advised_open_age": block.ages[open_age.candidates(block.ages)][choice].astype(float),
        "advice": _words(block, lacking, heaping, shape, suspect_from, choice),
    }
    blind = (heaping == advice.UNCHECKED) & (shape == advice.UNCHECKED) & ~suspect
    wrong_unit = np.zeros(block.shape, bool) if lacking else _wrong_unit(block)
    status = st.first(
        st.flag(wrong_unit, st.RATES_TOO_HIGH), st.flag(blind, advice.NOTHING_CHECKED)
    )
    values["advice"] = advice.unless_failed(values["advice"], status)
    return Result(status, values)
