"""The docs leave nothing out. `make docs` runs their examples, and checks their links."""

import re

import pytest

from pandas_oldage._methods.records import RECORDS
from pandas_oldage._numerics import status
from pandas_oldage._report.references import REFERENCES
from tests.support import ROOT

DOCS = ROOT / "docs"
PAGES = [page for page in sorted(DOCS.rglob("*.md")) if page.parent.name != "api"]
README = (ROOT / "README.md").read_text("utf-8")
NAME = r"[A-Z][a-z]+"
YEAR = r"(?:1[89]|20)\d\d[a-z]?|n\.d\."


@pytest.mark.filterwarnings("ignore::pandas_oldage.OldAgeWarning")
def test_the_readmes_examples_run(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    names = {}
    for code in re.findall(r"^```python\n(.*?)^```", README, re.MULTILINE | re.DOTALL):
        exec(compile(code, "README.md", "exec"), names)
    assert "oa" in names


def test_the_readmes_links_lead_somewhere():
    links = re.findall(r"\]\((?!https?:)([^)#]+)[^)]*\)", README)
    assert links
    assert [link for link in links if not (ROOT / link).exists()] == []


def test_every_status_has_a_meaning_and_a_cure():
    page = (DOCS / "reference/status.md").read_text("utf-8")
    explained = re.findall(r"^\| `(.+?)` \| \S.+ \| \S.+ \|$", page, re.MULTILINE)
    assert sorted(explained) == sorted(set(status.TEXTS) - {"ok"})


def works_in_the_bibliography():
    """Each work's year, with each name among its authors."""
    page = (DOCS / "reference/bibliography.md").read_text("utf-8")
    entries = re.findall(rf"^- ([^(]+)\(({YEAR})\)", page, re.MULTILINE)
    return {(name, year) for authors, year in entries for name in re.findall(NAME, authors)}


def test_every_cited_work_is_in_the_bibliography():
    # In a page, a year is taken for a citation if a bracket is beside it: Hill (1987), (Hill 1987).
    prose = " ".join(" ".join(page.read_text("utf-8") for page in PAGES).split())
    cited = re.findall(rf"({NAME})(?:'s| et al\.)? \(({YEAR})[),]", prose)
    cited += re.findall(
        rf"[(;] ?(?:de )?({NAME})(?:(?:,| and) {NAME})*(?: et al\.)? ({YEAR})", prose
    )
    for citation in [*REFERENCES, *(record.citation for record in RECORDS.values())]:
        cited += re.findall(rf"({NAME})(?: et al\.)? ({YEAR})", citation)
    assert ("Ediev", "2016") in cited
    assert set(cited) - works_in_the_bibliography() == set()
