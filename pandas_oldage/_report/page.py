"""From the studies to one HTML page."""

from collections.abc import Callable, Hashable, Iterator, Sequence
from importlib import metadata, resources
from typing import Any

import numpy as np
import pandas as pd

from .._errors import require
from .._output.tables import csv_text
from .._plots.data import Data
from .._plots.layout import varying
from . import figures, wording
from .analysis import Settings, Study
from .numbers import formatted

_LIFE_TABLE = ["mx", "qx", "ax", "lx", "dx", "Lx", "Tx", "ex"]
_INDEXES = {"whipple": 1, "myers": 1, "bachi": 1, "coale_li": 2, "kannisto": 2}
_KEY_AGES = (0, 60, 65, 80, 90, 100)


def version() -> str:
    try:
        return metadata.version("pandas-oldage")
    except metadata.PackageNotFoundError:
        return "(development version)"


def check_installed() -> None:
    for module in ("jinja2", "matplotlib"):
        require(module, "plot")


def _number(value: Any, decimals: int = 2) -> str:
    return "–" if value is None or pd.isna(value) else f"{value:,.{decimals}f}"


def _label(name: Hashable, value: Any) -> str:
    text = "(missing)" if pd.isna(value) else str(value).removesuffix(".0")
    is_code = name != "year" and text.replace(".", "", 1).isdigit()
    return f"{name} {text}" if is_code else text


def _name(study: Study, studies: Sequence[Study]) -> str:
    """The year, the sex and any names; codes only where they tell the populations apart."""
    keys = pd.DataFrame([other.keys for other in studies])
    needed = varying(Data(keys, list(study.keys))) if len(studies) > 1 else []
    parts = []
    for name, value in study.keys.items():
        label = _label(name, value)
        if name == "year" and len({study.keys.get("year1"), study.keys.get("year2")} - {None}) == 2:
            label = f"{study.keys['year1']}–{study.keys['year2']}"  # The HLD's periods.
        is_name = not label.startswith(f"{name} ") and "code" not in str(name).lower()
        if name in needed or name == "cohort" or is_name:
            parts.append(label)
    return ", ".join(parts) or "The population"


def _ex_at(table: pd.DataFrame | None, age: int) -> float:
    found = [] if table is None else table["ex"][table["age"] == age].tolist()
    return found[0] if found else np.nan


def _interval(row: dict[Hashable, Any]) -> str:
    if pd.isna(row.get("ex_lower", np.nan)):
        return "–"
    return f"{_number(row['ex_lower'])} to {_number(row['ex_upper'])}"


def _remark(row: dict[Hashable, Any]) -> str:
    remarks = []
    if isinstance(row.get("base"), str):
        changed = row["ex"] != row["ex_base"]
        remarks.append(f"{row['base']}, {'corrected' if changed else 'uncorrected'}")
    if not pd.isna(row.get("growth_rate", np.nan)):
        remarks.append(f"growth {row['growth_rate']:.1%} a year")
    if not row.get("in_range", True):
        remarks.append("outside the range of its fit")
    return "; ".join(remarks)


def _methods(study: Study, chosen: str) -> Iterator[dict[str, Any]]:
    for name in wording.in_order(study.estimates):
        if name != "auto" and (row := study.estimates[name])["status"] == "ok":
            yield {
                "name": name,
                "chosen": name == chosen,
                "ex": _number(row["ex"]),
                "interval": _interval(row),
                "origin": wording.origin_of(name),
                "remark": _remark(row),
            }


def _unusable(study: Study) -> dict[str, list[str]]:
    """The methods that give nothing, by their reason."""
    reasons: dict[str, list[str]] = {}
    for name, row in study.estimates.items():
        if name != "auto" and row["status"] != "ok":
            reasons.setdefault(row["status"], []).append(name)
    return reasons


def _life_table(table: pd.DataFrame) -> Iterator[dict[str, Any]]:
    cells = zip(*(formatted(table[name]) for name in _LIFE_TABLE), strict=True)
    grid = table[["age", "n", "extrapolated"]].itertuples(index=False)
    for (age, n, extrapolated), row in zip(grid, cells, strict=True):
        label = f"{age}+" if np.isinf(n) else str(age) if n == 1 else f"{age}–{age + n - 1:.0f}"
        yield {"age": label, "extrapolated": extrapolated, "cells": row}


def _section(study: Study, name: str, settings: Settings) -> dict[str, Any]:
    rows, table = study.rows, study.table
    chosen = "" if table is None else table["method"].iloc[0]
    ages = sorted({*_KEY_AGES, study.open_age})
    compared = [(age, _ex_at(table, age), _ex_at(study.reported, age)) for age in ages]
    return {
        "name": name,
        "study": study,
        "keys": ", ".join(f"{key}: {value}" for key, value in study.keys.items()),
        "ages": f"{rows['age'].min()} to {rows['age'].max()}{'+' * bool(rows['open'].any())}",
        "totals": {c: rows[c].sum(skipna=False) for c in ("exposure", "deaths") if c in rows},
        "chosen": chosen,
        "ex": _ex_at(table, study.open_age),
        "reported_ex": _ex_at(study.reported, study.open_age),
        "interval": _interval(study.estimates[settings.method]) if chosen else "–",
        "methods": list(_methods(study, chosen)),
        "unusable": _unusable(study),
        "compared": [row for row in compared if not np.isnan(row[1])],
        "quality_pictures": list(figures.of_quality(study)),
        "result_pictures": list(figures.of_results(study)),
        "table": [] if table is None else list(_life_table(table)),
        "csv": table is not None and figures.data_address("text/csv", csv_text(table).encode()),
    }


def render(
    studies: Sequence[Study],
    settings: Settings,
    *,
    files: Sequence[str],
    made_from: str,
    notes: Sequence[str],
    reword: Callable[[str], str],
) -> str:
    """The page. All text is escaped. `reword` turns a message into the reader's terms."""
    jinja = require("jinja2", "plot")
    environment = jinja.Environment(
        autoescape=True, undefined=jinja.StrictUndefined, trim_blocks=True, lstrip_blocks=True
    )
    environment.filters |= {"number": _number, "reword": reword}
    template = resources.files(__package__).joinpath("report.html").read_text(encoding="utf-8")
    sections = [_section(study, _name(study, studies), settings) for study in studies]
    paragraphs: dict[str, list[str]] = {}
    for study, section in zip(studies, sections, strict=True):
        if study.table is not None:
            text = wording.paragraph(study, settings, made_from, version())
            paragraphs.setdefault(text, []).append(section["name"])
    page: str = environment.from_string(template).render(
        files=files,
        notes=notes,
        sections=sections,
        settings=settings,
        level=f"{settings.interval * 100:g}%",
        indexes=_INDEXES,
        columns=_LIFE_TABLE,
        paragraphs=paragraphs,
        references=wording.cited_in(" ".join(paragraphs)),
        version=version(),
    )
    return page
