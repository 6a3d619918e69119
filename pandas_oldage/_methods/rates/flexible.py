"""The curve of `constrained_flexible`."""

from functools import cache

import numpy as np

from ..._labels.jobs.block import Block
from ..._numerics import shape
from ..._numerics.anchor import Anchor
from ..._numerics.arrays import Floats
from ..._numerics.curve import constrain
from ..._numerics.laws import Kannisto
from ..._numerics.quadratic_model import apply
from ..._numerics.quiet import quiet
from ..coefficients import shipped
from ..correction_tables import Corrections


def corrections(table: object) -> Corrections:
    return Corrections("constrained_flexible", dict.fromkeys(shape.PARTS, shape.FEATURES), table)


@cache
def _shipped() -> Corrections:
    return corrections(shipped("flexible"))


@quiet
def learned_offset(
    block: Block, anchor: Anchor, steps: Floats, ex: Floats, fitted: Corrections | None = None
) -> tuple[Floats, Floats]:
    """The departure from a Kannisto curve by age, and the weight that it was given."""
    models = (fitted or _shipped()).at(block.open_age)
    features = shape.features(anchor, constrain(Kannisto, anchor.rate, steps, ex).slope, block.sex)
    flat = {name: values.ravel() for name, values in features.items()}
    (level, weight), (bend, _) = (apply(models[part], flat) for part in shape.PARTS)
    weight = np.where(np.isnan(flat["slope"]), 0.0, weight)
    offset = shape.offset(level * weight, bend * weight, block.open_age, steps.size)
    return offset.reshape(*block.shape, -1), weight.reshape(block.shape)
