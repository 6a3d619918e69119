"""Life expectancy and death rates at old age, where ages are misreported.

Importing the package adds the `oldage` accessor to DataFrame, Dataset and DataArray.
"""

from . import _accessors, datasets, exaggeration, laws, patterns, r, refit  # noqa: F401
from ._censuses.from_censuses import from_censuses
from ._errors import OldAgeError, OldAgeWarning
from ._files import *  # noqa: F403
from ._files import __all__ as _readers
from ._output.workbook import write_workbook

__all__ = [
    "OldAgeError",
    "OldAgeWarning",
    "datasets",
    "exaggeration",
    "from_censuses",
    "laws",
    "patterns",
    "r",
    "refit",
    "write_workbook",
    *_readers,
]
