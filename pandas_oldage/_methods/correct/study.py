"""The first half of `correct`: from a block to its counts and their estimated faults."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from ..._errors import OldAgeError
from ..._labels.jobs.block import Block
from ..._numerics.arrays import Floats, Ints
from ..._numerics.correct import network as net
from ..._numerics.correct import rates
from ..._numerics.correct.borrowing import Borrowed
from ..._numerics.correct.counts import Counts, can_examine
from ..._numerics.correct.faults import Faults, pooled_age
from ..._numerics.quiet import quiet
from ..._wording import option
from ..completeness.kernel import LIMITS
from . import areas
from .examine import Examination, examine
from .reported import counts_of, has_censuses, open_group_factor, with_open_rate


class Study(NamedTuple):
    """The counts, their faults, and the log factor that closes the table's own open group."""

    counts: Counts
    """Their deaths are divided by the `stated` completeness, which is 1 if none was given."""
    stated: Floats
    found: Examination
    own_closure: Floats
    deaths: Floats
    """The registered deaths that decide how far up the rates can be kept."""
    borrowed: Borrowed | None = None

    def ex(self, faults: Faults, scale: Floats | float = 1.0) -> Floats:
        """Life expectancy on the table's own groups, with these faults corrected."""
        mx, top = rates.corrected_rates(self.counts, faults, self.own_closure)
        return rates.table_of(self.counts, mx * np.reshape(scale, (-1, 1)), top)["ex"]

    def withheld(self, ages: Ints) -> Floats:
        """The change in log ex that correcting the ages would make, where it is not done."""
        faults, own = self.found.faults, self.counts.ages
        shift = np.log(
            self.ex(faults._replace(weight=np.ones_like(faults.weight))) / self.ex(faults)
        )
        return np.nan_to_num(shift[:, np.searchsorted(own, np.minimum(ages, pooled_age(own)))])

    def changes(self) -> tuple[Floats, Floats]:
        """How much completeness moves e60, and then how much the correction of the ages does."""
        faults, place = self.found.faults, np.flatnonzero(self.counts.ages == 60)
        if not place.size:
            return self.stated * np.nan, self.stated * np.nan
        as_stated = faults._replace(outputs=faults.outputs.copy())
        as_stated.outputs[:, net.FACTORS] = 0
        reported = self.ex(as_stated.without_coverage(), self.stated)[:, place[0]]
        complete, corrected = (self.ex(f)[:, place[0]] for f in (as_stated, faults))
        return complete - reported, corrected - complete


def is_estimated(block: Block) -> bool:
    """Whether the completeness of deaths is estimated from the block's own data."""
    return has_censuses(block) and "completeness" not in block.given and can_examine(block.ages)


def _alone(block: Block) -> Study:
    stated = block.given.get("completeness", np.ones(block.shape))
    if ((stated < LIMITS[0]) | (stated > LIMITS[1])).any():
        raise OldAgeError(
            f"{option('completeness')} must be from {LIMITS[0]:g} to {LIMITS[1]:g}. "
            "Write 80% as 0.8."
        )
    names = block.columns.keys() & {"deaths", "mx"}
    scaled = {name: block.columns[name] / stated[..., None] for name in names}
    block, stated = replace(block, columns={**block.columns, **scaled}), stated.ravel()
    counts = counts_of(block)
    found = examine(block, counts, estimate=is_estimated(block))
    closure = np.zeros(stated.size) if found.faults.weight.all() else open_group_factor(block)
    fallback = found.faults.outputs[:, net.CLOSURE] * (block.open_age <= pooled_age(block.ages))
    if block.is_life_table:
        found.faults.outputs[:, net.CLOSURE] -= fallback  # Its open group is closed already.
    closure = np.where(np.isfinite(closure), closure, fallback)
    return Study(counts, stated, found, closure, counts.deaths * (counts.years * stated)[:, None])


@quiet
def study_of(block: Block, *, together: bool = False) -> Study:
    """`together` says that the block's second axis holds areas that borrow from their whole."""
    if together and not block.has_counts:
        raise OldAgeError(
            f"{option('borrow')} needs deaths and exposure, to tell how thin they are."
        )
    own = _alone(with_open_rate(block))
    if not together:
        return own
    whole, rows = _alone(areas.whole_of(block)), areas.rows_of_whole(block)
    weight = areas.own_weight(own.counts)
    of_coverage = areas.coverage_weight(block, own.found.faults) if is_estimated(block) else weight
    found = areas.shared_faults(own.found, whole.found, weight, of_coverage, rows)
    ages = own.counts.ages
    registered = np.exp(whole.found.faults.of_coverage(ages)[rows] - found.faults.of_coverage(ages))
    counts, borrowed = areas.steadied(block, own.counts, whole.counts.select(rows), registered)
    closure = weight * np.nan_to_num(own.own_closure) + (1 - weight) * whole.own_closure[rows]
    return Study(counts, own.stated, found, closure, whole.deaths[rows], borrowed)
