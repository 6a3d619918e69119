"""What a database's reader consists of."""

from collections.abc import Callable
from typing import NamedTuple

import pandas as pd

from ..layout.regions import Region
from ..options import Options

ABOUT_SOURCE = "ignore it describes the source"


class Database(NamedTuple):
    name: str
    recognises: Callable[[set[str]], bool]
    """Whether a table is this database's, from its headings without case or punctuation."""
    read: Callable[[Region, Options], Region | pd.DataFrame]
    """The table with its layout stated, as by `Region.stating`; or else the finished tidy table."""
    repair: Callable[[str], str] = str
    """Makes plain delimited text of a file that is not. It must leave all other text as it is."""
