"""Exports of the UN Population Division's Data Portal."""

import re
from dataclasses import replace

from ..._errors import listing
from ..._wording import option
from ..layout.meanings import NoValues
from ..layout.regions import Region
from ..options import Options
from .database import ABOUT_SOURCE, Database

# How the name of an indicator shows its measure. Shares and the like match none.
_MEASURES = {
    r"^deaths by": "deaths",
    r"^(?:annual )?population by": "population",
    r"m\(x|^age.specific (?:death|mortality) rate": "mx",
    r"q\(x|^age.specific probability of dying": "qx",
    r"\bl\(x\)|^survivors": "lx",
    r"\be\(x\)|^life expectancy": "ex",
}
_PLACES = ("locationid", "location", "iso3", "iso2", "variant")


def _measure(indicator: object) -> str:
    found = (name for mark, name in _MEASURES.items() if re.search(mark, str(indicator).lower()))
    return next(found, str(indicator))


def _read(block: Region, options: Options) -> Region:
    at = block.positions

    def first(*names: str) -> list[int]:
        return [at[name] for name in names if name in at][:1]

    stated = dict.fromkeys(range(len(block.names)), ABOUT_SOURCE)
    stated |= dict.fromkeys(first("agelabel", "age", "agestart"), "age")
    stated |= dict.fromkeys(first("timelabel", "time"), "year") | dict.fromkeys(first("sex"), "sex")
    stated |= {at[name]: "key" for name in _PLACES if name in at}
    stated |= {i: "key" for i in first("category") if block.body[i].nunique() > 1}
    del stated[at["value"]]
    for i in first("indicator", "indicatorname", "indicatordisplayname"):
        measures = {name: _measure(name) for name in block.body[i].unique()}
        if not (options.values or options.states_layout) and list(measures) == list(
            measures.values()
        ):
            raise NoValues(
                f"Its indicator, {listing(list(measures))}, is not known as a count or a death "
                f"rate. If it is one, say which with {option('values')}."
            )
        if len(measures) > 1:
            # The general rules take it from here, as for any column that names the measures.
            body = block.body.copy()
            body[i] = body[i].map(measures).astype(object)
            header = [["Indicator" if j == i else name for j, name in enumerate(block.names)]]
            block = replace(block, body=body, header=header, main=0)
            del stated[i]
        elif (
            not options.values and (measure := next(iter(measures.values()))) in _MEASURES.values()
        ):
            stated[at["value"]] = measure
    return replace(block, stated=stated)


_HEADINGS = {"indicatorid", "locationid", "timeid", "ageid", "value"}
DATABASE = Database("the UN Data Portal", _HEADINGS.issubset, _read)
