"""The parts of the reference that are written from the code at each build.

They are a page for each method, in `reference/api`, and the tables that pages ask for with
`<!-- methods -->` and `<!-- cautions -->`.
"""

import inspect
import re
import sys
from pathlib import Path
from types import ModuleType

from sphinx.application import Sphinx

from pandas_oldage._accessors import Accessor
from pandas_oldage._methods.catalogue import AllMethods
from pandas_oldage._methods.records import RECORDS, Record
from pandas_oldage._numerics.cautions import DOUBTS
from pandas_oldage._plots import Plots

DOCS = Path(__file__).parent.parent


def families() -> dict[str, list[str]]:
    """Every method of the accessors, under the comment that heads it in the catalogue."""
    found: dict[str, list[str]] = {(heading := "All faults at once"): []}
    for comment, name in re.findall(
        r"^    (?:# (.+)|(\w+) =)", inspect.getsource(AllMethods), re.M
    ):
        heading = comment or heading
        found.setdefault(heading, []).extend([name] if name else [])
    listed = {name for names in found.values() for name in names}
    methods = inspect.getmembers(Accessor, inspect.isfunction)
    others = [name for name, _ in methods if not name.startswith("_") and name not in listed]
    return found | {"Checking and converting": others}


def _table(header: list[str], rows: list[list[str]]) -> str:
    return "\n".join(f"| {' | '.join(row)} |" for row in [header, ["---"] * len(header), *rows])


def _origin(record: Record) -> str:
    joint = ", after " if record.origin == "our own" else ": "
    source = joint + record.citation if record.citation else ""
    changed = ", with changes" if record.origin == "as published" and record.departures else ""
    return f"{record.origin.capitalize()}{changed}{source}"


def index_of_methods() -> str:
    parts = []
    for heading, names in families().items():
        rows = []
        for name in names:
            summary = (inspect.getdoc(getattr(Accessor, name)) or "").splitlines()[0]
            record = RECORDS.get(name)
            facts = [_sentence(record.needs), _origin(record)] if record else ["Any table.", ""]
            rows.append([f"[`{name}`](api/{name}.md)", summary, *facts])
        parts += [f"## {heading}", _table(["Method", "Gives", "Needs", "Origin"], rows)]
    return "\n\n".join(parts)


def _sentence(text: str) -> str:
    return f"{text[0].upper()}{text[1:]}."


def _facts(record: Record) -> dict[str, str]:
    return {
        "Needs": _sentence(record.needs),
        "Open ages": "From {} to {}.".format(*record.ages) if record.ages else "",
        "Origin": f"{_origin(record)}.".replace("..", "."),
        "Changes from the source": record.departures,
        "The source's own method": record.as_published and f"`{record.as_published}`",
        "Columns that it can give": ", ".join(f"`{column}`" for column in record.columns),
    }


def page_of(name: str, guides: dict[Path, str]) -> str:
    """A method's docstring, its record, and links to the three guides that name it most."""
    counts = {path: len(re.findall(rf'[`."]{name}[`("]', text)) for path, text in guides.items()}
    best = sorted(filter(counts.get, counts), key=counts.__getitem__, reverse=True)[:3]
    facts = _facts(RECORDS[name]) if name in RECORDS else {}
    facts["See also"] = "; ".join(f"[](/{path.relative_to(DOCS).as_posix()})" for path in best)
    return "\n\n".join(
        [
            f"# {name}",
            f"```{{eval-rst}}\n.. automethod:: df.oldage.{name}\n```",
            *(f"{term}\n: {text}" for term, text in facts.items() if text),
        ]
    )


def _write_pages(app: Sphinx) -> None:
    guides = {
        path: path.read_text("utf-8")
        for folder in ("methods", "how-to")
        for path in sorted((DOCS / folder).glob("*.md"))
    }
    folder = DOCS / "reference" / "api"
    folder.mkdir(exist_ok=True)
    pages = {
        folder / f"{name}.md": page_of(name, guides)
        for names in families().values()
        for name in names
    }
    for stale in set(folder.iterdir()) - set(pages):
        stale.unlink()
    for path, text in pages.items():
        path.write_text(text, "utf-8")


def _fill_in(app: Sphinx, name: str, source: list[str]) -> None:
    cautions = _table(["The doubt", "What to do"], [list(doubt) for doubt in DOUBTS])
    source[0] = source[0].replace("<!-- cautions -->", cautions)
    if "<!-- methods -->" in source[0]:
        source[0] = source[0].replace("<!-- methods -->", index_of_methods())


def setup(app: Sphinx) -> None:
    # Autodoc finds the methods under the name by which users call them, `df.oldage`.
    df = sys.modules["df"] = ModuleType("df")
    df.oldage = type("oldage", (Accessor,), {"plot": Plots})
    app.connect("builder-inited", _write_pages)
    app.connect("source-read", _fill_in)
