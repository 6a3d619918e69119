"""From a study to one HTML page."""

import base64
from collections.abc import Iterator, Mapping, Sequence
from importlib import resources
from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from .._errors import require
from .._numerics.cautions import DOUBTS
from .._output.summary import SUMMARY_AGES
from .._output.tables import csv_text
from .._output.version import version
from .._wording import call, either
from . import figures, findings
from .analysis import Study
from .figures import Columns, Picture
from .populations import by_population
from .references import cited_in
from .wording import method_paragraphs

TITLE = "Old-age mortality"
# The more populations a report has, the less it holds of each, so that it stays small.
MAX_OPEN = 2
"""Up to this many, the details show without a click."""
MAX_FULL = 12
"""Up to this many, each has its full life table, and its age distributions."""
MAX_DETAILED = 1000
"""Beyond this many, the rest are in the summary only."""
_MAX_PANELS = 6
_FORMATS = {"mx_reported": ".5f", "mx": ".5f", "qx": ".5f", "ax": ".2f", "lx": ".0f", "dx": ".0f"}
_FORMATS |= {"Lx": ".0f", "Tx": ".0f", "ex": ".2f", "ex_lower": ".2f", "ex_upper": ".2f"}
_BRIEF = ("lx", "ex", "ex_lower", "ex_upper")
_INDEXES = {"whipple": 1, "myers": 1, "bachi": 1, "coale_li": 2, "kannisto": 2}
_AFTER_FAILURE = "Check these data, or pool them with other years or areas."

Row = dict[Any, Any]


class Concern(NamedTuple):
    """A failure or a doubt, what to do about it, and the populations that have it."""

    text: str
    next_step: str
    populations: list[Row]


def _number(value: Any, form: str = ".2f") -> str:
    return "–" if value is None or value != value else format(value, form).replace("-", "−")


def _concerns(rows: list[Row]) -> Iterator[Concern]:
    for reason in dict.fromkeys(row["status"] for row in rows if row["status"] != "ok"):
        failed = [row for row in rows if row["status"] == reason]
        yield Concern(f"There is no result: {reason}.", _AFTER_FAILURE, failed)
    for doubt in DOUBTS:
        if doubted := [row for row in rows if doubt.text in row["caution"]]:
            yield Concern(*doubt, doubted)


def _overview(populations: pd.DataFrame, age: int) -> tuple[str, list[Picture]]:
    """A ranking of the areas by date and sex, or a few series over time, and its heading."""
    known = populations.dropna(subset=f"e{age}")
    series = known.groupby(["area", "sex"], sort=False)
    heading = f"Life expectancy at {age}"
    if len(known) <= MAX_OPEN:
        return heading, []
    if series.ngroups <= _MAX_PANELS and known["time"].nunique() > 3:
        return f"{heading} over time", [
            figures.trend(rows, age, ", ".join(filter(None, map(str, key))), known)
            for key, rows in series
        ]
    by, heading = ["period", "sex"], f"{heading}, from highest to lowest"
    if known["area"].nunique() == 1:
        return heading, [figures.ranking(known.assign(area=known["name"]), age, "", known)]
    if known.groupby(by).ngroups > _MAX_PANELS:
        known, by = known[known["time"] == series["time"].transform("max")], ["sex"]
        heading += ", at the latest date"
        if known["period"].nunique() == 1:
            by = ["period", "sex"]
        else:
            heading += " of each area"
            known = known.assign(area=known["area"] + ", " + known["period"])
    return heading, [
        figures.ranking(rows, age, ", ".join(filter(None, map(str, key))), known)
        for key, rows in known.sort_values(["time", "sex"], kind="stable").groupby(by, sort=False)
    ]


def _life_table(table: Columns, *, full: bool) -> dict[str, Any]:
    """The columns and the rows as text. The brief table has exact ages, every fifth from 60."""
    names = [name for name in (_FORMATS if full else _BRIEF) if name in table]
    ages = table["age"].tolist()
    if full:
        labels = [
            str(age) if end == age + 1 else f"{age}–{end - 1}" for age, end in pairwise(ages)
        ] + [f"{ages[-1]}+"]
    else:
        labels = [str(age) if age % (5 if age > 60 else 20) == 0 else "" for age in ages]
    shown = np.flatnonzero(labels)
    columns = ([_number(v, _FORMATS[name]) for v in table[name][shown].tolist()] for name in names)
    cells = zip(*columns, strict=True)
    rows = [(labels[i], table["replaced"][i], row) for i, row in zip(shown, cells, strict=True)]
    return {"columns": names, "rows": rows}


def _details(study: Study, row: Row, table: Columns | None, *, full: bool) -> Row:
    one, pictures = row["identity"], []
    reported = study.reported[one]
    if table is not None:
        pictures.append(figures.rates(table, reported))
    elif "mx" in reported:
        pictures.append(figures.reported_rates(reported))
    if one in study.balance and one in study.generations:
        pictures += figures.completeness(study.balance[one], study.generations[one])
    on_ages = full or study.table is None
    indexes = {of: found[one] for of, found in study.heaping.items() if one in found and on_ages}
    return {
        "findings": findings.findings(row, table["age"][table["replaced"].argmax()])
        if table
        else [],
        "steps": [] if table is None else findings.steps(row),
        "pictures": [*pictures, *figures.ages(reported)] if on_ages else pictures,
        "totals": {of: reported[of].sum() for of in ("exposure", "deaths") if of in reported},
        "ages": f"{reported['age'][0]} to {reported['age'][-1]}",
        "is_open": reported["open"][-1],
        "indexes": {of: found for of, found in indexes.items() if found["status"][0] == "ok"},
        "life_table": table and _life_table(table, full=full),
    }


def _download(table: pd.DataFrame) -> str:
    return f"data:text/csv;base64,{base64.b64encode(csv_text(table).encode()).decode()}"


def render(
    study: Study,
    options: Mapping[str, Any],
    *,
    title: str,
    remarks: Sequence[str],
    notes: Sequence[str] = (),
    made_from: str = "",
) -> str:
    """The page. `remarks` stand under the title, and `notes` are further warnings."""
    options = {"interval": 0.95, **options}
    populations = study.populations.assign(number=np.arange(len(study.populations)) + 1)
    populations["caution"] = populations.get("caution", "")
    populations["flagged"] = (populations["status"] != "ok") | (populations["caution"] != "")
    populations = populations.sort_values("flagged", ascending=False, kind="stable")
    populations["link"] = "#population-" + populations["number"].astype(str)
    populations["link"] = populations["link"].where(np.arange(len(populations)) < MAX_DETAILED, "")
    ages = [age for age in SUMMARY_AGES if f"e{age}" in populations]
    main_age = next((age for age in ages if age >= 60), None)
    if main_age is not None and populations["area"].nunique() > MAX_FULL:
        peers = populations.groupby(["period", "sex"])[f"e{main_age}"]
        populations["rank"] = peers.rank(method="min", ascending=False)
    rows: list[Row] = populations.to_dict("records")
    full, tables = len(rows) <= MAX_FULL, by_population(study.table, study.keys)
    for row in rows[:MAX_DETAILED]:
        table = tables.get(row["identity"]) if row["status"] == "ok" else None
        row |= _details(study, row, table, full=full)

    paragraphs = []
    if study.table is not None:
        paragraphs = method_paragraphs(
            populations[populations["status"] == "ok"], options, made_from or study.data
        )
    jinja = require("jinja2", "plot")
    environment = jinja.Environment(
        autoescape=True, undefined=jinja.StrictUndefined, trim_blocks=True, lstrip_blocks=True
    )
    environment.filters["number"] = _number
    template = resources.files(__package__).joinpath("report.html").read_text(encoding="utf-8")
    page: str = environment.from_string(template).render(
        title=title,
        remarks=remarks,
        notes=list(dict.fromkeys([*notes, *study.notes])),
        rows=rows,
        detailed=rows[:MAX_DETAILED],
        few=len(rows) <= MAX_OPEN,
        full=full,
        has_tables=study.table is not None,
        concerns=list(_concerns(rows)),
        assumption=findings.assumption(populations) if paragraphs else "",
        ages=ages,
        ranks="rank" in populations,
        main_age=main_age,
        overview=("", []) if main_age is None else _overview(populations, main_age),
        level=options["interval"] and f"{100 * options['interval']:g}%",
        indexes=_INDEXES,
        csv=_download(study.table) if full and study.table is not None else "",
        for_tables=either("write_workbook", f"{call('correct')} with -o tables.xlsx"),
        paragraphs=paragraphs,
        references=cited_in(" ".join(paragraphs)),
        version=version(),
    )
    return page
