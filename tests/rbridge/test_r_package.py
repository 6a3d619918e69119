"""R as its own users meet it: the package, its vignette, and the examples of the docs."""

import os
import re
import runpy
import shutil
import subprocess
import sys
import venv

import pandas as pd
import pytest

import pandas_oldage as oa
from tests.support import ROOT, skip_or_fail

PAGE = ROOT / "docs" / "how-to" / "r.md"
VERBS, ALONE = re.findall(r"```r\n(.*?)```", PAGE.read_text("utf-8"), re.S)
WITH_PYTHON = {"RETICULATE_PYTHON": sys.executable, "PYTHONPATH": str(ROOT)}


def run_r(folder, *arguments, **environment):
    environment |= {"R_PROFILE_USER": str(folder / "profile.R"), "LANGUAGE": "en"}
    done = subprocess.run(
        ["R", *arguments], cwd=folder, env=os.environ | environment, capture_output=True, text=True
    )
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout + done.stderr


def run_script(folder, code, **environment):
    (folder / "script.R").write_text(code, "utf-8")
    environment["R_LIBS"] = str(folder / "oldage.Rcheck")
    return run_r(folder, "--no-echo", "--no-save", "--file=script.R", **environment)


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    """A folder in which the package has been built, checked and thereby installed."""
    if not shutil.which("R"):
        skip_or_fail("needs R")
    folder = tmp_path_factory.mktemp("r")
    # R CMD check reads the index of its repositories, so it gets an empty one on disk.
    index = folder / "src" / "contrib" / "PACKAGES"
    index.parent.mkdir(parents=True)
    index.touch()
    (folder / "profile.R").write_text(f'options(repos = c(CRAN = "{folder.as_uri()}"))\n')
    needed = "c('reticulate', 'knitr', 'markdown', 'codetools')"
    if lacking := run_script(folder, f"cat(setdiff({needed}, .packages(TRUE)))"):
        skip_or_fail(f"needs the R packages {lacking}")
    run_r(folder, "CMD", "build", ROOT / "r-bridge", **WITH_PYTHON)
    # The build has just run the vignette, so the check need not do so twice more.
    check = ["CMD", "check", "--no-manual", "--no-vignettes", *folder.glob("oldage_*.tar.gz")]
    run_r(folder, *check, **WITH_PYTHON)
    return folder


def test_the_verbs_and_their_help_follow_the_library():
    outdated = runpy.run_path(str(ROOT / "r-bridge" / "generate.py"))["outdated"]()
    assert not [path.name for path in outdated], "Run: python r-bridge/generate.py"


def test_r_cmd_check_has_no_remarks(folder):
    log = (folder / "oldage.Rcheck" / "00check.log").read_text("utf-8")
    assert "Status: OK" in log, log
    assert log.count("Running") == len(list(ROOT.glob("r-bridge/tests/*.R")))
    # Without Python, the tests of the verbs and the vignette would pass over their code.
    assert "\nThe verbs ran." in (folder / "oldage.Rcheck/tests/verbs.Rout").read_text("utf-8")
    assert "All is ready" in (folder / "oldage.Rcheck/oldage/doc/oldage.html").read_text("utf-8")


def test_a_csv_becomes_a_life_table_with_pythons_numbers(folder, country):
    country.query("year >= 2019").to_csv(folder / "counts.csv", index=False)
    run_script(folder, VERBS + 'write.csv(table, "table.csv", row.names = FALSE)', **WITH_PYTHON)
    expected = oa.read_table(folder / "counts.csv").oldage.correct(errors="ignore")
    numbers = expected.select_dtypes("number")
    found = pd.read_csv(folder / "table.csv")
    assert list(found) == list(expected)
    pd.testing.assert_frame_equal(found[list(numbers)], numbers, check_dtype=False, rtol=1e-12)


def test_base_r_needs_no_python_and_the_verbs_say_what_is_missing(folder):
    checks = """
        table <- life_table(population(curve$age, mx = curve$mx))
        stopifnot(abs(table$ex[table$age == 75] - estimate$ex) < 1e-8)
        stopifnot(!isNamespaceLoaded("reticulate"), !check_setup(quiet = TRUE))
        tryCatch(life_table(table), oldage_setup = function(error) cat(conditionMessage(error)))
    """
    said = run_script(folder, ALONE + checks, RETICULATE_PYTHON=str(folder / "nothing"))
    assert "nothing, which does not exist. To cure it, restart R" in said


def test_a_python_without_the_library_is_named(folder):
    venv.create(folder / "bare")
    python = folder / "bare" / ("Scripts/python.exe" if os.name == "nt" else "bin/python")
    said = run_script(folder, "oldage::check_setup()", RETICULATE_PYTHON=str(python), PYTHONPATH="")
    assert "pandas-oldage is not installed in" in said
    assert "-m pip install" in said
