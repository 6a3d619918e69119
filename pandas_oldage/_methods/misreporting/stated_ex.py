"""The option `ex=` of the methods that cannot take an estimator's name for it."""

import numpy as np

from ..._errors import OldAgeError
from ..._labels.jobs.block import Block
from ..._numerics import status as st
from ..._numerics.arrays import Floats
from ..._wording import option
from ..ex_option import NO_GIVEN_EX

_LIMITS = 0.1, 60


def given_ex(block: Block) -> tuple[Floats | None, st.Status]:
    """The life expectancy of the open group, if the user gave any."""
    ex = block.given.get("ex")
    if ex is None:
        return None, np.zeros(block.shape, np.int16)
    if ((ex < _LIMITS[0]) | (ex > _LIMITS[1])).any():
        raise OldAgeError(
            f"{option('ex')} must be a number of years from {_LIMITS[0]} to {_LIMITS[1]}."
        )
    return ex, st.flag(np.isnan(ex), NO_GIVEN_EX)
