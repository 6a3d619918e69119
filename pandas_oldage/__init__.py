"""Life expectancy and death rates at old age, where ages are misreported.

Importing the package adds the `oldage` accessor to DataFrame, Series, Dataset and DataArray.
"""

from . import datasets, exaggeration, laws, patterns, r, refit
from ._accessors import accessor
from ._censuses.from_censuses import from_censuses
from ._errors import OldAgeError, OldAgeWarning
from ._files import *  # noqa: F403
from ._files import __all__ as _readers
from ._output.workbook import write_workbook
from ._report.write import write_report

__version__ = "0.2.0"
__all__ = [
    "OldAgeError",
    "OldAgeWarning",
    "accessor",
    "datasets",
    "exaggeration",
    "from_censuses",
    "laws",
    "patterns",
    "r",
    "refit",
    "write_report",
    "write_workbook",
    *_readers,
]
