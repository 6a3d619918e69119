"""The bulk CSV files of the UN's World Population Prospects."""

from dataclasses import replace

import pandas as pd

from ..layout.regions import Region
from ..options import Options
from .database import Database


def _read(block: Region, options: Options) -> Region:
    """Counts are in thousands. Only `MidPeriod` tells 1 January (2019) from mid-year (2019.5)."""
    at = block.positions
    time, middle = (
        pd.to_numeric(block.body[at[name]].iloc[:1000], errors="coerce")
        for name in ("time", "midperiod")
    )
    is_population = any(name.startswith("pop") for name in at)
    return replace(block, unit=1000, is_january=is_population and bool((time == middle).all()))


DATABASE = Database(
    "World Population Prospects", {"locid", "varid", "time", "midperiod"}.issubset, _read
)
