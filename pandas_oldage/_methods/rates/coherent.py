"""The option `coherent=` of the constrained curves."""

from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np

from ..._labels.jobs.block import Block
from ..._labels.jobs.job import Job, Result, Text
from ..._numerics import cautions
from ..._numerics import status as st
from ..._numerics.anchor import WINDOW, window_below
from ..._numerics.arrays import FEMALE, TOTAL, Bools, Floats, Ints
from ..._numerics.coherence import sexes_of, total_rates, uncross
from ..._numerics.curve import Curve
from ..._numerics.laws import LinearLaw
from ..._numerics.life_table import person_years
from ..._numerics.quiet import quiet

CROSSING = cautions.doubt(
    "The curves of women and men cross, because the sex with the lower death rate just below the "
    "open age does not have a clearly higher life expectancy.",
    "Compare the data of the two sexes; if deaths are few, pool years or areas.",
)


class Agreed(NamedTuple):
    """The curves of a block, with the totals that were `built` from the sexes."""

    mx: Floats
    built: Bools
    cautions: Ints


def with_sexes(job: Job) -> Job:
    """An estimator's job, on blocks that have the sexes side by side on axis 1."""

    def kernel(block: Block) -> Result:
        inner = block.flattened() if job.axes else block
        result = job.kernel(inner)

        def restored(value: Any) -> Any:
            if isinstance(value, Text):
                return Text(restored(value.codes), value.labels)
            if np.ndim(value) == 0:
                return value
            return np.broadcast_to(value, inner.shape).reshape(block.shape)

        values = {name: restored(value) for name, value in result.values.items()}
        status, doubts = restored(result.status), restored(result.cautions)
        return replace(result, status=status, values=values, cautions=doubts)

    return replace(job, kernel=kernel, along=("sex", *job.axes))


@quiet
def agree(block: Block, curve: Curve, law: type[LinearLaw]) -> Agreed:
    """Where either sex has no curve, every population keeps its own."""
    usable = np.where((curve.status == st.OK)[..., None], curve.mx, np.nan)
    female, male, crossing = uncross(*sexes_of(usable, block.sex), law)
    paired, is_total = np.isfinite((female + male).sum(axis=-1)), block.sex == TOTAL
    total = total_rates(female, male, _female_share(block, female, male))
    mx = np.where((block.sex == FEMALE)[..., None], female, male)
    mx = np.where(paired[..., None], np.where(is_total[..., None], total, mx), curve.mx)
    return Agreed(mx, paired & is_total, cautions.flag(crossing & ~is_total, CROSSING))


def _female_share(block: Block, female: Floats, male: Floats) -> Floats:
    """Women's share of the open group.

    Without exposures, the place of the total's rates between the sexes' gives the share just below
    the open age, and each sex then lives on for its own life expectancy.
    """
    if "exposure" in block.columns:
        women, men = sexes_of(block.exposure[..., -1], block.sex)
    else:
        below = block.mx[..., window_below(block.ages, WINDOW // 2)].sum(axis=-1)
        low, high = sexes_of(below, block.sex)
        entering = np.nan_to_num((high - below) / (high - low), nan=0.5).clip(0, 1)
        women = entering * person_years(female).sum(axis=-1)
        men = (1 - entering) * person_years(male).sum(axis=-1)
    return women / (women + men)


def labelled_as_built(method: str | Text, built: Bools) -> Text:
    """The column `method`, which says `sexes` for a total that was made from them."""
    codes, labels = method if isinstance(method, Text) else (np.zeros((), int), [method])
    return Text(np.where(built, len(labels), codes), [*labels, "sexes"])
