"""Reading users' files."""

from .databases.hmd import read_hmd
from .january import from_january
from .table import read_hld, read_table

__all__ = ["from_january", "read_hld", "read_hmd", "read_table"]
