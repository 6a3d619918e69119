"""Exports of the US CDC's WONDER."""

from ..._errors import warn
from ..layout.regions import Region
from ..layout.rows import note_rows
from ..options import Options
from .database import ABOUT_SOURCE, Database


def _recognises(headings: set[str]) -> bool:
    """Each variable has a column of labels and one of codes."""
    return "notes" in headings and any(f"{name}code" in headings for name in headings)


def _read(block: Region, options: Options) -> Region:
    is_total = (block.body[block.positions["notes"]] == "Total").to_numpy()
    if not is_total.all():
        note_rows(block, is_total, "it sums other rows")
        block = block.rows(~is_total)
    years = block.body[block.positions["year"]].unique() if "year" in block.positions else ()
    for year in years:
        if "partial" in str(year):
            warn(
                f"The deaths of {year!r} cover only a part of the year, but its population is a "
                "whole year's, so its rates are too low. Leave that year out."
            )
    return block.stating({"Notes": ABOUT_SOURCE})


DATABASE = Database("CDC WONDER", _recognises, _read)
