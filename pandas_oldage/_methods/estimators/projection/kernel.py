"""From a block to the flat arrays that the projection models work on."""

from collections.abc import Callable
from functools import partial
from typing import NamedTuple

import numpy as np

from ...._errors import check_choice
from ...._labels.jobs.block import Block
from ...._labels.jobs.job import Result
from ...._numerics import status as st
from ...._numerics.curve import steps_from
from ...._numerics.laws import LINEAR_LAWS
from ...._numerics.quiet import quiet
from ...._numerics.structure import Model, OpenGroup, anchor_status
from ...inputs import ANCHORS, anchor_of, open_rate


class Setup(NamedTuple):
    """The curve's form, and the open group and status of each flattened population."""

    model: Model
    group: OpenGroup
    status: st.Status


def is_altered(law: str, anchor: str) -> bool:
    """Whether the curve is not the default one."""
    return (law, anchor) != ("kannisto", "smooth")


def kernel_with(
    estimate: Callable[[Block, Setup], Result], law: str, anchor: str
) -> Callable[[Block], Result]:
    """Check the options of the curve, and give `estimate` its setup."""
    check_choice("law", law, LINEAR_LAWS)
    check_choice("anchor", anchor, ANCHORS)
    return partial(_kernel, estimate=estimate, law_name=law, anchor=anchor)


@quiet
def _kernel(
    block: Block, *, estimate: Callable[[Block, Setup], Result], law_name: str, anchor: str
) -> Result:
    law = LINEAR_LAWS[law_name]
    (rate, status), start = open_rate(block), anchor_of(block, anchor)
    deaths, exposure = (counts[..., -1] for counts in block.counts_or_rates())
    evidence = deaths if block.has_counts else np.full(block.shape, np.inf)
    status = st.first(status, start.status, anchor_status(law, start.rate, rate, evidence))
    group = OpenGroup(start.rate.ravel(), rate.ravel(), exposure.ravel())
    model = Model(law, steps_from(start, block.open_age))
    return estimate(block, Setup(model, group, status.ravel()))
