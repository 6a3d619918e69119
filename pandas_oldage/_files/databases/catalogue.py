"""The databases whose tables are recognised by their headings. The first that fits is taken.

HMD files are not among them: they are no delimited tables, and are told by their title line.
"""

from collections.abc import Iterable

from ..._labels.parsing.columns import simplify
from . import eurostat, hld, un_portal, who, wonder, wpp
from .database import Database

DATABASES = [
    hld.DATABASE,
    who.DATABASE,
    eurostat.DATABASE,
    un_portal.DATABASE,
    wpp.DATABASE,
    wonder.DATABASE,
]


def database_of(headings: Iterable[object]) -> Database | None:
    names = set(map(simplify, headings))
    return next((database for database in DATABASES if database.recognises(names)), None)
