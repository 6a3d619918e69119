"""The commands that the docs show run as they stand."""

import re
import shlex

import pytest

from tests.support import ROOT

PYTHON = re.compile(r"^```python\n(.*?)^```", re.MULTILINE | re.DOTALL)
SHELL = re.compile(r"^```sh\n(.*?)^```", re.MULTILINE | re.DOTALL)


def commands_in(page):
    blocks = SHELL.findall(page.read_text(encoding="utf-8"))
    return re.findall(r"^oldage (.*)", "".join(blocks), re.MULTILINE)


PAGES = [page for page in sorted((ROOT / "docs").rglob("*.md")) if commands_in(page)]


def test_the_reference_is_among_the_pages():
    assert ROOT / "docs/reference/command-line.md" in PAGES


@pytest.mark.filterwarnings("ignore::pandas_oldage.OldAgeWarning")
@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_commands_run_on_the_files_that_their_page_makes(oldage, page):
    names = {}
    for code in PYTHON.findall(page.read_text(encoding="utf-8")):
        exec(compile(code, page.name, "exec"), names)
    for command in commands_in(page):
        run = oldage(*shlex.split(command, comments=True))
        assert run.status == 0, (command, run.err)
