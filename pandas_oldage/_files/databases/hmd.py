"""Files of the Human Mortality Database."""

import re
from collections.abc import Sequence
from typing import Any, NamedTuple

import pandas as pd

from ..._errors import OldAgeError, listing, warn
from ..._labels.parsing.columns import simplify
from ..._labels.parsing.numbers import as_floats
from ..._labels.tidy import tidy_frame
from ..formats.source import FilePath, about, check_shape, decode, name_of, read_bytes
from ..january import mean_of_januaries
from ..join import Part, join, keys_of

_KINDS = {
    "deaths": "deaths",
    "exposure to risk": "exposure",
    "death rates": "mx",
    "population size": "population",
    "life tables": "life table",
}
_TITLE = re.compile(
    rf"^(?P<country>.{{1,120}}?), *(?P<kind>{'|'.join(_KINDS)}) *\((?P<layout>[^)\n]*)\)"
    r"(?:, *(?P<sex>females|males|total))?",
    re.IGNORECASE | re.MULTILINE,
)
_HEADER = re.compile(r"^[ \t]*Year[ \t]+Age[ \t]+(?:Cohort|Female|mx)\b.*$", re.I | re.MULTILINE)
_MODIFIED = re.compile(r"Last modified: *(\d+)\W(\w+)\W(\d+)", re.IGNORECASE)
_ROW = re.compile(r"\s*\d{4}")


class HmdFile(NamedTuple):
    name: str
    country: str
    kind: str
    time: str
    """What a row's `Year` is, such as "period of 5 years"."""
    modified: str
    table: pd.DataFrame


def read_hmd(*paths: FilePath) -> pd.DataFrame:
    """Read files of the Human Mortality Database into one tidy table.

    Each file is recognised by its title line, whatever its name. Files of different kinds are put
    side by side; files for different sexes or countries are put below each other.

    - Deaths, exposures and death rates give `deaths`, `exposure` and `mx`.
    - Life tables give `mx`, `qx`, `ax`, `lx`, `dx`, `Lx`, `Tx` and `ex`.
    - Lexis triangles are summed to year and age.
    - Population size alone gives the counts on 1 January in `exposure`. With deaths or rates it
      gives `exposure` as from `from_january`, with a warning. With exposures it gives `population`.

    Parameters
    ----------
    *paths
        One file or several, such as the deaths and the exposures of a country.

    Returns
    -------
    `year`, `sex`, `age`, `open` and the columns above, with NaN for `.`. Cohort files have the year
    of birth in `cohort` instead of `year`. Several countries add `country`, and years such as
    `1924-` and `1924+` add `territory`, numbered from 1.

    Raises
    ------
    OldAgeError
        If the files do not belong together, such as one country's deaths and another's exposures.
    """
    if not paths:
        raise OldAgeError("read_hmd needs the path of at least one file.")
    files = []
    for path in paths:
        with about(name := name_of(path)):
            file = parse_hmd(name, decode(read_bytes(path)))
            if file is None:
                raise OldAgeError(
                    "It is not an HMD file by age, which begins with a title such as 'Sweden, "
                    "Deaths (period 1x1)' and a header 'Year Age ...'. Try read_table."
                )
        files.append(file)
    return join_hmd(files)


def parse_hmd(name: str, text: str) -> HmdFile | None:
    """One file's tidy table, or None if the text is not in the HMD's format."""
    start = text[:2000].replace("\xa0", " ")
    header = _HEADER.search(start)
    title = _TITLE.search(start[: header.start()]) if header else None
    if not header or not title:
        return None
    kind, layout = _KINDS[title["kind"].lower()], title["layout"].lower()
    first_line = text.count("\n", 0, header.end()) + 1
    table = _body(header[0].split(), text[header.end() :].split("\n"), first_line)
    if kind != "life table":
        table = _by_sex(table, "exposure" if kind == "population" else kind)
    elif title["sex"]:
        table.insert(1, "sex", title["sex"])
    else:
        raise OldAgeError("The title does not say whether the tables are for Females or Males.")
    is_cohort = "cohort" in layout
    table = tidy_frame(table, by=[])
    span = re.search(r"\dx(\d+)", layout)
    modified = _MODIFIED.search(text[: header.start()])
    return HmdFile(
        name,
        title["country"].strip(' "#'),
        kind,
        f"{span[1] if span else 1}-year {'cohorts' if is_cohort else 'periods'}",
        " ".join(modified.groups()) if modified else "an unknown date",
        table.rename(columns={"year": "cohort"}) if is_cohort else table,
    )


def _body(names: list[str], lines: list[str], first_line: int) -> pd.DataFrame:
    check_shape(len(lines), len(names))
    while lines and not _ROW.match(lines[-1]):
        lines.pop()
    rows = [line.split() for line in lines]
    for number, row in enumerate(rows, first_line):
        if row and len(row) != len(names):
            raise OldAgeError(
                f"Line {number} has {len(row)} fields and the header has {len(names)}: "
                f"{' '.join(row)[:80]!r}. The file is cut short or edited; download it again."
            )
    if len(set(names)) < len(names):
        raise OldAgeError(f"The header repeats a name: {listing(names)}.")
    cells = pd.DataFrame([row for row in rows if row], columns=names, dtype=object)
    columns: dict[str, Any] = {"year": cells[names[0]], "age": cells[names[1]]}
    for name in names[2:]:
        columns["cohort" if name.lower() == "cohort" else name] = as_floats(cells[name], name)
    return pd.DataFrame(columns)


def _by_sex(table: pd.DataFrame, measure: str) -> pd.DataFrame:
    if "cohort" in table:
        if measure == "mx" or table.duplicated(["year", "age", "cohort"]).any():
            raise OldAgeError("Its Lexis triangles cannot be summed: they are rates, or repeated.")
        square = [table.pop("year"), table.pop("age")]
        table = table.drop(columns="cohort")
        missing = table.isna().groupby(square, sort=False).any()
        table = table.groupby(square, sort=False).sum().mask(missing).reset_index()
    return table.melt(["year", "age"], var_name="sex", value_name=measure)


def join_hmd(files: Sequence[HmdFile]) -> pd.DataFrame:
    """The files as one table, if they belong together."""
    if len(files) == 1:
        return files[0].table
    if len({file.time for file in files}) > 1:
        raise OldAgeError(
            "These files cannot be joined: "
            f"{listing([f'{file.name} is for {file.time}' for file in files])}."
        )
    countries: dict[str, list[HmdFile]] = {}
    for file in files:
        countries.setdefault(simplify(file.country) or file.country, []).append(file)
    kinds = {own[0].country: sorted({file.kind for file in own}) for own in countries.values()}
    if len(set(map(tuple, kinds.values()))) > 1:
        held = [f"{' and '.join(names)} for {country}" for country, names in kinds.items()]
        raise OldAgeError(
            f"The files hold {listing(held, separator=', but ')}. Give the same kinds of file "
            "for each country."
        )
    tables = {own[0].country: _one_country(own) for own in countries.values()}
    if len(tables) == 1:
        return next(iter(tables.values()))
    table = pd.concat(tables, names=["country", None]).reset_index(0)
    if "territory" in table:
        table["territory"] = table["territory"].fillna(1).astype("int64")
    time = "cohort" if "cohort" in table else "year"
    keys = [key for key in ("country", time, "sex", "territory") if key in table]
    return _tidy(table, keys)


def _one_country(files: Sequence[HmdFile]) -> pd.DataFrame:
    kinds = {file.kind for file in files}
    if len(kinds) > 1 and len({file.modified for file in files}) > 1:
        warn(
            "The files come from different releases, so their numbers may not agree: "
            f"{listing([f'{file.name} is from {file.modified}' for file in files])}."
        )
    parts = []
    for file in files:
        part = Part(file.name, file.table)
        if file.kind == "population" and "exposure" in kinds:
            # In a year that has two counts, the year's events belong to the new territory.
            table = file.table.drop_duplicates(["year", "sex", "age"], keep="last")
            part = Part(file.name, table.rename(columns={"exposure": "population"}))
        elif file.kind == "population" and len(kinds) > 1:
            part = mean_of_januaries(part)
            warn(
                f"{file.name} holds populations on 1 January. Each year's exposure was taken as "
                "the mean of two of them; the HMD's own exposure files are more exact."
            )
        parts.append(part)
    table = join(parts)
    return _tidy(table, keys_of(table))


def _tidy(table: pd.DataFrame, keys: Sequence[Any]) -> pd.DataFrame:
    """Check the numbers against each other, and keep `population`, which tidy would not."""
    result = tidy_frame(table[list(dict.fromkeys([*keys, *table]))], by=list(keys))
    if "population" in table:
        result = result.merge(table[[*keys, "age", "population"]], how="left")
    return result
