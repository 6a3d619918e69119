"""What `correct` says of each population: its findings in words, and its doubts."""

import numpy as np

from ..._labels.jobs.job import Text
from ..._numerics import cautions
from ..._numerics.arrays import Bools, Floats, Ints
from ..._numerics.correct import network as net
from ..._numerics.correct.counts import Counts, can_examine, five_year_groups, regroup
from ..._numerics.correct.faults import Faults, pooled_age
from ..._numerics.misreporting.symptoms import STRONG_SAWTOOTH, sawtooth
from ..._numerics.quiet import quiet
from .examine import LEAST_PROBABILITY, Examination

_UNLIKELY, _PROBABLE = 1 / 3, 0.7
_WITHHELD = 0.012  # A correction of e60 by this share deserves a word if it is not made.
_SLIGHT = 0.1  # A change of e60, in years, that is too small to have a direction.
_LOWEST, _HIGHEST, _UNEQUAL = 0.45, 1.2, 1.15
_LARGEST_CHANGE = 1.25
_WIDEST, FEW_DEATHS = 0.12, 50

NOT_EXAMINED = cautions.doubt(
    "The table has too few ages to be examined for missing deaths or misstated ages.",
    "Give five-year groups or single ages that begin by age 65 and reach 60 or higher.",
)
STRANGE = cautions.doubt(
    "The data are unlike any that the corrections were fitted on, so these may be far off.",
    "Look at the counts by age for errors, a change of boundaries or heavy migration.",
)
CONTRADICTED = cautions.doubt(
    "The deaths do not match the shrinking of the cohorts at the completeness that was used.",
    "Unless migration explains this, estimate the completeness from two censuses.",
)
MOST_MISSING = cautions.doubt(
    "Over half of the deaths seem to be missing, so the registered ones may not be typical.",
    "Compare with deaths reported in a census or survey, and check that these are one year's.",
)
TOO_MANY = cautions.doubt(
    "There are many more deaths than the censuses account for.",
    "Check that the deaths are one year's and of residents, and the coverage of the censuses.",
)
UNEQUAL = cautions.doubt(
    "The two censuses differ greatly in coverage, or there was heavy migration.",
    "Add net migrants by age if they are known, and check the boundaries of the area.",
)
UNSTEADY = cautions.doubt(
    "The estimated completeness differs by over a quarter from that of a neighbouring interval, so "
    "a census is probably at fault.",
    "State the completeness from another source, such as a survey after the census.",
)
SUSPECT = cautions.doubt(
    "Ages are probably exaggerated, but the data do not prove it, so they were left as stated.",
    "Rely on the interval, or add a second census, more years or finer ages to settle it.",
)
ZIGZAG = cautions.doubt(
    "The death rates of five-year groups go up and down in turn, as heaping on ages that end in 0 "
    "makes them, and this was not wholly corrected.",
    "Publish life expectancies or ten-year groups rather than these rates.",
)
FINISHED = cautions.doubt(
    "The input is a finished life table, and its ages were corrected; if it was smoothed or "
    "corrected before, that may have been done twice.",
    "Start from the deaths and the population as they were reported, if you have them.",
)
WIDE = cautions.doubt(
    "The data say little: life expectancy at 60 is uncertain by more than an eighth.",
    "Publish the interval with it, or pool years or areas.",
)
FEW = cautions.doubt(
    "There are fewer than 50 deaths at ages 60 and over.",
    "Pool years, or let the areas borrow from their whole.",
)


def is_heaped(faults: Faults) -> Bools:
    """Whether the corrections allow for heaping."""
    return np.asarray((faults.probabilities[1] > 0.5) & (faults.weight > 0))


@quiet
def zigzags(counts: Counts, mx: Floats) -> Bools:
    """Whether the corrected rates `mx` of five-year groups still go up and down in turn."""
    if not can_examine(counts.ages):
        return np.zeros(len(mx), bool)
    ages = five_year_groups(counts.ages[counts.ages <= pooled_age(counts.ages)])
    deaths, exposure, corrected = (
        regroup(counts.ages, values * counts.years[:, None], ages)
        for values in (counts.deaths, counts.exposure, mx * counts.exposure)
    )
    left = sawtooth(ages, corrected / exposure, are_counts=False)
    # Only the counts can show that it is more than chance.
    in_deaths, in_people = (sawtooth(ages, c, are_counts=True).found for c in (deaths, exposure))
    strong: Bools = left.found & (np.abs(left.size) > STRONG_SAWTOOTH) & (in_deaths | in_people)
    return strong


def heaping(faults: Faults, zigzag: Bools) -> Text:
    """Whether ages are heaped on round numbers."""
    unlikely = faults.probabilities[1] < _UNLIKELY / 2
    codes = np.select([is_heaped(faults) | zigzag, unlikely], [0, 1], 2)
    return Text(codes, ("found", "none", "unknown"))


def misstatement(faults: Faults, change: Floats) -> Text:
    """The direction of misstatement, from the `change` in e60 that correcting it makes."""
    probability = faults.probabilities[0]
    found = probability >= LEAST_PROBABILITY
    conditions = {
        "none": probability < _UNLIKELY,
        "unknown": faults.weight == 0,
        "possible": ~found,
        "exaggeration": change < -_SLIGHT,
        "understatement": change > _SLIGHT,
    }
    codes = np.select(list(conditions.values()), range(len(conditions)), len(conditions))
    return Text(codes, (*conditions, "slight"))


def unsteady(completeness: Floats) -> Ints:
    """The doubt about the estimates for successive intervals, which lie along the last axis."""
    change = np.abs(np.diff(np.log(completeness)))
    far = np.insert(change > np.log(_LARGEST_CHANGE), 0, False, axis=-1)
    return cautions.flag(far | np.roll(far, -1, axis=-1), UNSTEADY)


def doubts(
    found: Examination, width: Floats, withheld: Floats, old_deaths: Floats, *, estimated: bool
) -> Ints:
    """`width` is half the 95% interval of log e60, and `withheld` the correction not made to it."""
    completeness = np.exp(found.faults.outputs[:, net.COMPLETENESS])
    unequal = np.abs(found.faults.outputs[:, net.CENSUS_RATIO]) > np.log(_UNEQUAL)
    flags = {
        NOT_EXAMINED: found.data == 0,
        STRANGE: found.faults.strange,
        CONTRADICTED: found.contradicted,
        MOST_MISSING: completeness < _LOWEST,
        TOO_MANY: completeness > _HIGHEST,
        UNEQUAL: unequal & estimated,
        SUSPECT: (found.faults.probabilities[0] > _PROBABLE) & (withheld < -_WITHHELD),
        WIDE: (width > _WIDEST) & (old_deaths >= FEW_DEATHS),
        FEW: old_deaths < FEW_DEATHS,
    }
    bits: Ints = np.bitwise_or.reduce([cautions.flag(v, bit) for bit, v in flags.items()])
    return bits
