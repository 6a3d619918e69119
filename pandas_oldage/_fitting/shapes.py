"""Fitting the bend of `constrained_flexible`."""

from collections.abc import Mapping, Sequence

import pandas as pd

from .._labels.jobs.block import Block
from .._methods.correction_tables import to_table
from .._methods.inputs import anchor_of
from .._numerics import shape
from .._numerics.curve import constrain, steps_from
from .._numerics.laws import Kannisto
from .._numerics.quadratic_model import fit
from .._numerics.quiet import quiet
from .reference import View, above, seen

OPEN_AGES = range(55, 91, 5)


@quiet
def cases(blocks: Sequence[Block], open_age: int) -> pd.DataFrame:
    """Each population's features, and its departure from the curve that has the true `e(a)`."""
    parts = []
    for block in blocks:
        pooled, known = seen(block, open_age, View())
        anchor = anchor_of(pooled)
        curve = constrain(Kannisto, anchor.rate, steps_from(anchor, open_age), known["truth"])
        found = known | shape.features(anchor, curve.slope, block.sex)
        found |= shape.departure(curve.mx, *above(block, open_age), open_age)
        parts.append(pd.DataFrame({name: values.ravel() for name, values in found.items()}))
    return pd.concat(parts, ignore_index=True).dropna(subset=list(shape.FEATURES))


def coefficients(by_age: Mapping[int, pd.DataFrame]) -> pd.DataFrame:
    """The stored form of the fits."""
    return to_table(
        {
            part: {
                age: fit(
                    {name: found[name].to_numpy() for name in shape.FEATURES},
                    found[part].to_numpy(),
                    shape.FEATURES,
                    paired=(),
                )
                for age, found in by_age.items()
            }
            for part in shape.PARTS
        }
    )
