"""The wheel, and machines whose R or rpy2 is missing or does not fit."""

import os
import runpy
import subprocess
import sys
import tomllib
import zipfile

import pandas as pd
import pytest
from packaging.requirements import Requirement

from pandas_oldage import OldAgeError
from pandas_oldage._rbridge import versions, wire
from pandas_oldage._rbridge.rscript import Rscript
from tests.support import ROOT, skip_or_fail

INSTALLER = ROOT / "r-bridge" / "install_rpy2.py"
CHECK = """
import pandas_oldage as oa
table = oa.datasets.preston_population()
try:
    print(table.oldage.cross_check("iterative_endogenous", open_age=75).agree.all(), oa.__file__)
except oa.OldAgeError as error:
    print(error)
"""
posix = pytest.mark.skipif(os.name != "posix", reason="the stand-in for R is a shell script")


def python(folder, *arguments, **environment):
    environment = {name: str(value) for name, value in environment.items()}
    done = subprocess.run(
        [sys.executable, *arguments],
        cwd=folder,
        env=os.environ | {"PYTHONPATH": str(ROOT)} | environment,
        capture_output=True,
        text=True,
    )
    assert done.returncode == 0, done.stderr
    return done.stdout.strip()


def stand_in_for_r(folder, banner):
    program = folder / "bin" / "R"
    program.parent.mkdir()
    program.write_text(f"#!/bin/sh\necho '{banner}'\n")
    program.chmod(0o755)
    return str(folder)


@pytest.mark.usefixtures("r")
def test_the_wheel_carries_the_r_sources(tmp_path):
    if subprocess.run([sys.executable, "-c", "import hatchling"], capture_output=True).returncode:
        skip_or_fail("needs hatchling")
    python(ROOT, "-m", "hatchling", "build", "-t", "wheel", "-d", tmp_path)
    with zipfile.ZipFile(next(tmp_path.glob("*.whl"))) as wheel:
        wheel.extractall(tmp_path / "site")
    assert python(tmp_path, "-c", CHECK, PYTHONPATH=tmp_path / "site").startswith(
        f"True {tmp_path / 'site'}"
    )


def test_import_leaves_r_alone_and_a_missing_r_is_named(tmp_path):
    code = "import sys, pandas_oldage.r\nassert 'rpy2' not in sys.modules" + CHECK
    message = python(tmp_path, "-c", code, PATH=tmp_path, R_HOME="")
    assert message.startswith("R was not found on the path, so install it with: ")
    assert "\n" not in message


def without_rpy2(folder, fault):
    """Code after which rpy2 is absent, or fails to load as a release for a newer R does."""
    if fault == "not installed":
        return "import sys; sys.modules['rpy2'] = None"
    library = "/usr/lib/R/lib/libR.so"
    message = f"cannot open library '{library}': {library}: {fault}"
    (folder / "rpy2").mkdir()
    (folder / "rpy2" / "__init__.py").touch()
    (folder / "rpy2" / "rinterface.py").write_text(f"raise Exception({message!r})")
    return ""


@posix
@pytest.mark.parametrize("fault", ["not installed", "undefined symbol: R_getVar"])
def test_a_missing_or_unfit_rpy2_is_named(tmp_path, fault):
    home = stand_in_for_r(tmp_path, "R version 4.2.2 (2022-10-31)")
    message = python(tmp_path, "-c", without_rpy2(tmp_path, fault) + CHECK, R_HOME=home)
    assert message.startswith(
        ("rpy2 is not installed.", f"The installed rpy2 cannot load this R ({fault}).")
    )
    assert message.endswith("-m pip install rpy2==3.6.5 rpy2-rinterface==3.6.5")
    assert "\n" not in message


@pytest.mark.usefixtures("r")
def test_rscript_steps_in_and_says_so(tmp_path, country):
    code = """
import warnings, pandas_oldage as oa
table = oa.datasets.simulated_country().query("year == 2020")
with warnings.catch_warnings(record=True) as said:
    table.oldage.cross_check("constrained_kannisto", open_age=75).to_pickle("check.pkl")
print(*(warning.message for warning in said))
"""
    said = python(tmp_path, "-c", without_rpy2(tmp_path, "undefined symbol: R_getVar") + code)
    assert "R ran through Rscript" in said
    assert "-m pip install" in said
    check = pd.read_pickle(tmp_path / "check.pkl")
    embedded = country.query("year == 2020").oldage.cross_check("constrained_kannisto", open_age=75)
    assert (set(check.pop("engine")), set(embedded.pop("engine"))) == ({"Rscript"}, {"rpy2"})
    pd.testing.assert_frame_equal(check, embedded, rtol=1e-12)


@pytest.mark.usefixtures("r")
def test_rscript_starts_again_after_r_has_ended():
    process = Rscript(versions.find_program("Rscript"))

    def call(name, *arguments):
        return wire.decode(process.respond(wire.encode({"name": name, "arguments": arguments})))

    with pytest.raises(OldAgeError, match="ended without an answer"):
        call("quit", "no")
    assert call("stop", "on purpose") == {"error": ["on purpose"]}
    assert call("rev", ["Türkiye", ""]) == {"value": ["", "Türkiye"]}


@posix
@pytest.mark.parametrize(
    ("banner", "wanted"),
    [
        ("R version 4.4.3 (2025-02-28)", "rpy2==3.6.5"),
        ("R version 4.5.0 (2025-04-11)", "rpy2"),
        ("R version 4.10.0 (2030-04-11)", "rpy2"),
        ("R Under development (unstable) (2026-01-05 r89000)", "rpy2"),
    ],
)
def test_the_rpy2_suits_the_r(tmp_path, monkeypatch, banner, wanted):
    monkeypatch.setenv("R_HOME", stand_in_for_r(tmp_path, banner))
    assert wanted in versions.install_command(versions.find_r())


def test_the_extra_brings_the_rpy2_that_loads_an_older_r():
    project = tomllib.loads((ROOT / "pyproject.toml").read_text("utf-8"))["project"]
    extra = {r.name: r.specifier for r in map(Requirement, project["optional-dependencies"]["r"])}
    for name in ("rpy2", "rpy2-rinterface"):
        assert list(extra[name].filter(["3.6.5", "3.6.6"])) == ["3.6.5"]


def test_the_installer_does_nothing_without_r(tmp_path):
    output = python(tmp_path, INSTALLER, R_HOME=tmp_path)
    assert output.startswith("Not installing rpy2. R_HOME is")
    assert "\n" not in output


@posix
@pytest.mark.parametrize(
    ("outcomes", "message"),
    [
        ([True], "The installed rpy2 works"),
        ([False, True, True], "Installed"),
        ([False, False], "rpy2 could not be built"),
        ([False, True, False], "rpy2 was installed, but cannot start R"),
    ],
)
def test_the_installer_says_how_it_went(tmp_path, monkeypatch, outcomes, message):
    monkeypatch.setenv("R_HOME", stand_in_for_r(tmp_path, "R version 4.2.2"))
    install, commands = runpy.run_path(str(INSTALLER))["install"], []

    def succeeds(command):
        commands.append(command)
        return outcomes[len(commands) - 1]

    install.__globals__["succeeds"] = succeeds
    assert install().startswith(message)
    assert any("rpy2==3.6.5" in command for command in commands) == (len(outcomes) > 1)


def test_starting_r_leaves_the_library_path_of_later_programs(r, tmp_path):
    code = """
import os, pandas_oldage as oa
before = os.environ.get("LD_LIBRARY_PATH")
oa.r.to_r(oa.datasets.preston_population())
print(os.environ.get("LD_LIBRARY_PATH") == before)
"""
    assert python(tmp_path, "-c", code) == "True"
