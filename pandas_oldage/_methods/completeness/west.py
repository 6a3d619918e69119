"""Life expectancy in the open group from the West model life tables of Coale and Demeny.

`west_bennett_horiuchi.csv` is the table of Bennett and Horiuchi (1984), and
`west_coale_demeny.csv` has the model life tables as the R package DDM computes them.
"""

from functools import cache

import numpy as np

from ..._numerics.arrays import FEMALE, MALE, Floats, Ints
from ..._numerics.completeness.spline import spline
from ..coefficients import shipped

RULES = ("west", "linear")
OPEN_AGES = range(65, 96, 5)
# The splines are followed this far past the tables. Further out they turn back, or run wild.
_BEYOND, _LEVELS = 0.3, (1, 30)


@cache
def _column(table: str, sex: str, name: str) -> Floats:
    rows = shipped(f"west_{table}")
    return rows.loc[rows["sex"] == sex, name].to_numpy(float)


def _of_sex(ratio: Floats, sex: str, open_age: int, rule: str) -> Floats:
    knots, levels, ex = (
        _column("bennett_horiuchi", sex, name)[::-1] for name in ("ratio", "level", f"e{open_age}")
    )
    if rule == "linear":
        return np.asarray(np.interp(ratio, knots, ex))
    level = spline(knots, levels, ratio.clip(max=knots[-1] + _BEYOND)).clip(*_LEVELS)
    levels, ex = (_column("coale_demeny", sex, name) for name in ("level", f"e{open_age}"))
    return spline(levels, ex, level)


def west_expectancy(ratio: Floats, sex: Ints, open_age: int, rule: str) -> Floats:
    """From the deaths at ages 10 to 39 over those at 40 to 59. Both sexes get the mean."""
    female, male = (_of_sex(ratio, name, open_age, rule) for name in ("female", "male"))
    return np.select([sex == FEMALE, sex == MALE], [female, male], (female + male) / 2)
