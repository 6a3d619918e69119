"""Eurostat's bulk TSV, and SDMX-CSV, which the OECD and several offices also publish."""

import re
from dataclasses import replace

from ..._labels.parsing.columns import simplify
from ..layout.regions import Region
from ..layout.vocabulary import UNIT_COLUMNS
from ..options import Options
from .database import ABOUT_SOURCE, Database

_PACKED_KEYS = re.compile(r"\w+(?:,\w+)+\\\w+\t")
_FLAGS = re.compile(r"(?<=[\d:]) [A-Za-z@| ]*(?=\t|$)", re.MULTILINE)
_DATASET = ("dataflow", "structureid", "structurename")
_NO_DIMENSIONS = {*_DATASET, "structure", "action", "lastupdate", "freq"}
_ROLES = {"timeperiod": "year", "sex": "sex"}


def _repair(text: str) -> str:
    """A bulk file packs the keys into its first column, and puts flags after the numbers."""
    if not _PACKED_KEYS.match(text):
        return text
    return _FLAGS.sub("", re.sub(r"\\\w+", "", text, count=1)).replace("\t", ",")


def _recognises(headings: set[str]) -> bool:
    return bool(headings & {"dataflow", "structure"}) and any(
        name.startswith("obsvalue") for name in headings
    )


def _read(block: Region, options: Options) -> Region:
    """The dimensions stand before OBS_VALUE. After it are flags and other attributes."""
    # Headings may be written "TIME_PERIOD: Time period".
    names = [name.partition(":")[0] for name in block.header[block.main]]
    codes = [simplify(name) for name in names]
    if codes[0] not in ("dataflow", "structure"):
        return block  # The columns were moved, so their order says nothing.
    value = next(i for i, code in enumerate(codes) if code.startswith("obsvalue"))
    is_unit = [code in UNIT_COLUMNS for code in codes]
    spare = {i for i, code in enumerate(codes) if code in _NO_DIMENSIONS or i > value}
    spare -= {i for i, unit in enumerate(is_unit) if unit}
    if "structurename" in codes:
        # A column of labels follows each column of codes.
        known = ("freq", "age", *_ROLES)
        spare |= {i + 1 for i in range(value) if codes[i] in known and codes[i - 1] != codes[i]}
        spare |= {i + 1 for i in range(value) if is_unit[i] and not is_unit[i + 1]}
        spare |= {i - 1 for i in range(value) if i == block.age and codes[i - 1] == "age"}
    stated = dict.fromkeys(spare - {block.age}, ABOUT_SOURCE)
    stated |= {codes.index(code): role for code, role in _ROLES.items() if code in codes}
    dataset = [str(block.body[i].iloc[0]) for i, code in enumerate(codes) if code in _DATASET]
    return replace(block, header=[names], main=0, stated=stated, titles=[[" ".join(dataset)]])


DATABASE = Database("SDMX-CSV", _recognises, _read, _repair)
