"""The command `oldage`, as a user types it."""

import importlib.util
import inspect
import itertools
import os
import shutil
import subprocess
import sys
import time
from functools import partial

import numpy as np
import openpyxl
import pandas as pd
import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st
from numpy.testing import assert_allclose

import pandas_oldage as oa
from pandas_oldage._accessors import FrameAccessor
from pandas_oldage._cli.commands import all_commands
from pandas_oldage._methods.estimators.base import ESTIMATORS
from tests.support import ROOT, skip_or_fail

ONE = ("-s", "year=2020", "-s", "sex=female")
SMALL = "age,deaths,population\n70-74,20,1000\n75-79,30,800\n80+,50,400\n"


def write(name, text):
    with open(name, "w", encoding="utf-8") as file:
        file.write(text)
    return name


def pooled(table, age=75):
    return table[table.age >= age].groupby(["year", "sex"])[["deaths", "exposure"]].sum()


def test_estimate_gives_the_closed_form(oldage, data, recent):
    result = oldage("estimate", data, "--open-age", 75, "--method", "classical").table
    totals = pooled(recent)
    assert_allclose(result.ex, totals.exposure / totals.deaths, rtol=1e-12)


def test_a_selected_year_keeps_its_history(oldage, data, recent):
    run = oldage("estimate", data, "--open-age", 75, "--method", "mitra", *ONE)
    people = pooled(recent).exposure
    growth = np.log(people[2020, "female"] / people[2010, "female"]) / 10
    assert run.table.growth_rate.tolist() == pytest.approx([growth])
    assert run.err == ""  # The first year has no growth rate, but was not asked for.


def test_of_several_methods_each_takes_its_own_options(oldage, data):
    words = "--method classical,horiuchi-coale --open-age 75 --growth-rate female=0,male=0.03"
    ex = oldage("estimate", data, *words.split(), "-s", "year=2020").table.ex
    assert ex[2] == pytest.approx(ex[0])
    assert ex[3] < ex[1]


@pytest.mark.parametrize(
    ("text", "encoding"),
    [
        ("sex,growth_rate\nfemale,0.025\nmale,0.015\n", "utf-8-sig"),
        ("sex;growth_rate\r\nfemale;0,025\r\n;\r\nmale;0,015\r\n", "cp1252"),
        ('Growth 2010 to 2020\n\nSex,Growth Rate\nF,"0,025"\nM,"0,015"\nSource: us\n', "utf-8"),
        ("\nsex\tgrowth_rate\t\nM\t0.015\t\nF\t0.025\t\n", "utf-16"),
    ],
)
def test_growth_rates_from_a_file_as_people_save_it(oldage, data, tmp_path, text, encoding):
    (tmp_path / "g.csv").write_bytes(text.encode(encoding))
    run = oldage("estimate", data, "--open-age=75", "--method=mitra", "--growth-rate=g.csv")
    assert run.table.growth_rate.tolist() == [0.025, 0.015] * 11


@pytest.mark.parametrize("name", ["ex.csv", "ex.xlsx", "ex.parquet"])
def test_life_table_meets_an_estimate_from_a_file(oldage, recent, name):
    recent.assign(country="=1+1").to_csv("a.csv", index=False)
    oldage("estimate", "a.csv", "--open-age", 75, "--method", "classical", "-o", name)
    table = oldage("life-table", "a.csv", "--open-age", 75, "--ex", name).table
    totals = pooled(recent)
    assert_allclose(table.ex[table.age == 75], totals.exposure / totals.deaths, atol=1e-8)
    assert (table.age[table.open] == 110).all()


def test_corrected_life_table_is_near_the_truth(oldage, data):
    table = oldage("life-table", data, "--open-age", 75, *ONE).table
    truth = oa.datasets.simulated_truth().query("year == 2020 and sex == 'female'")
    assert_allclose(table.ex[[0, 75, 90]], truth.ex.iloc[[0, 75, 90]], atol=0.35)


def test_plain_life_table_closes_with_the_rate(oldage):
    table = oldage("life-table", write("a.csv", SMALL), "--plain").table
    assert table.ex.iloc[-1] == pytest.approx(8)


def test_demo_shows_that_the_correction_helps(oldage):
    table = oldage("demo").table
    errors = table[["corrected", "classical"]].sub(table.truth, axis=0).abs().mean()
    assert errors.corrected < errors.classical / 3


def assert_life_table_to_110(table):
    assert (table.status == "ok").all()
    assert table[["age", "open", "qx"]].iloc[-1].tolist() == [110, True, 1]
    assert (table.lx.diff().dropna() < 0).all()
    assert (table.mx[table.extrapolated].diff().dropna() > 0).all()


def test_mozambiques_two_censuses_in_one_command(oldage, shared):
    run = oldage("life-table", shared / "data/deficient/mozambique_two_censuses.csv")
    assert_life_table_to_110(run.table)
    assert run.table.mx[0] == pytest.approx(88248 / np.sqrt(1388350 * 1963660))
    assert run.table.ex_open[0] < np.sqrt(35430 * 59985) / 3624  # Growth lowers it.


def test_an_hld_table_for_bolivia_in_one_command(oldage, shared):
    path = shared / "data/deficient/hld_bolivia.csv"
    table = oldage("life-table", path, "-s", "region=0", "-s", "year1=2005", "-s", "sex=f").table
    assert_life_table_to_110(table)
    published = pd.read_csv(path).query("Region == 0 and Year1 == 2005 and Sex == 2")
    assert_allclose(table.mx[~table.extrapolated], published["m(x)"][:-1])
    assert table.ex[0] == pytest.approx(published["e(x)Orig"].iloc[0], abs=0.5)


def test_implausible_oldest_ages_are_called_so(oldage, data):
    assert "implausible" in oldage("life-table", data, *ONE, "--open-age", 75, "--ex", 16).err
    assert oldage("life-table", data, *ONE, "--open-age", 75, "--ex", 11.4).err == ""


def test_censuses_in_files_of_their_own(oldage):
    files = [
        write("d.csv", "age,deaths\n75-79,400\n80+,300\n"),
        write("a.csv", "age,population\n75-79,400\n80+,100\n"),
        write("b.csv", "age,population\n75-79,900\n80+,400\n"),
    ]
    table = oldage("tidy", *files, "--dates", "2000,2010", "--deaths-are", "total").table
    expected = [[2005, 40, 600, np.log(9 / 4) / 10], [2005, 30, 200, np.log(4) / 10]]
    assert_allclose(table[["year", "deaths", "exposure", "growth_rate"]], expected)


def test_populations_of_1_january(oldage):
    deaths = write("d.csv", "year,age,deaths\n2020,80-84,50\n2020,85+,60\n")
    rows = "2020,80-84,900\n2020,85+,400\n2021,80-84,940\n2021,85+,430\n"
    people = write("p.csv", f"year,age,population\n{rows}")
    assert oldage("tidy", deaths, people, "--january").table.exposure.tolist() == [920, 415]


def test_every_method_has_a_command_with_a_help_page(oldage):
    commands = all_commands()
    methods = {name for name, _ in inspect.getmembers(FrameAccessor, inspect.isfunction)}
    others = {*ESTIMATORS, "life_expectancy", "to_cube", "to_frame"}
    assert {n.replace("_", "-") for n in methods - others if n[0] != "_"} <= commands.keys()
    overview = oldage("--help").out
    for name in commands:
        assert f"\n  {name} " in overview
        assert oldage(name, "--help").out.startswith(f"usage: oldage {name} ")
    assert all(name in oldage("estimate", "--help").out for name in ESTIMATORS)


@pytest.mark.parametrize(
    ("words", "options"),
    [
        (
            "backtest --open-ages 65,70 --methods classical",
            {"open_ages": [65, 70], "methods": "classical"},
        ),
        ("behavioral --law gompertz", {"law": "gompertz"}),
        ("collapse --open-age 80 --width 5", {"open_age": 80, "width": 5}),
        ("diagnose", {}),
        ("extrapolate --open-age 75 --window 10", {"open_age": 75, "window": 10}),
        ("fit-law --start-age 80 --makeham", {"start_age": 80, "makeham": True}),
        ("heaping --of deaths", {"of": "deaths"}),
        ("misreport --pattern symmetric", {"pattern": "symmetric"}),
        (
            "misreport --pattern exaggeration:onset_age=70,share=0.1,shift=5",
            {"pattern": oa.patterns.Exaggeration(onset_age=70, share=0.1, shift=5)},
        ),
        ("select-law --start-ages 85", {"start_ages": 85}),
    ],
)
def test_a_command_gives_its_methods_numbers(oldage, data, recent, words, options):
    name, *flags = words.split()
    table = recent.query("year == 2020 and sex == 'female'")
    expected = getattr(table.oldage, name.replace("-", "_"))(**options).select_dtypes("number")
    result = oldage(name, *flags, data, *ONE).table
    assert_allclose(result[expected.columns].astype(float), expected.astype(float), rtol=1e-6)


def test_a_selection_comes_before_pooling(oldage, data, recent):
    table = oldage("pool", data, "-s", "year=2011..2012", "-s", "sex=m", "-s", "age=80").table
    rows = recent.query("year in (2011, 2012) and sex == 'male' and age == 80")
    assert table.deaths.tolist() == pytest.approx([rows.deaths.sum()])


def test_a_matrix_of_misreporting_from_a_file(oldage):
    matrix = write("m.csv", "true,75,80\n75,0.5,0.5\n80,0,1\n")
    table = oldage("misreport", write("a.csv", SMALL), "--pattern", matrix).table
    assert table.exposure.tolist() == pytest.approx([1000, 400, 800])


@pytest.mark.parametrize("suffix", ["csv", "xlsx", "parquet"])
def test_files_hold_the_numbers_and_text_stays_text(oldage, suffix):
    rows = [f"{region},{row}" for region in ("=1+1", "<script>") for row in SMALL.split()[1:]]
    write("a.csv", "\n".join(["region,age,deaths,population", *rows]))
    assert oldage("estimate", "a.csv", "--method", "classical", "-o", f"e.{suffix}") == (0, "", "")
    excel = partial(pd.read_excel, engine="openpyxl")
    read = {"csv": pd.read_csv, "xlsx": excel, "parquet": pd.read_parquet}[suffix]
    result = read(f"e.{suffix}")
    assert result.ex.tolist() == [8, 8]
    assert result.region.tolist() == ["<script>", "'=1+1" if suffix == "csv" else "=1+1"]
    if suffix == "xlsx":
        assert openpyxl.load_workbook("e.xlsx").active["A3"].data_type == "s"


def test_plot_of_a_table_and_of_a_saved_result(oldage, data, tmp_path):
    assert oldage("plot", data, "--kind", "lexis", "--of", "change", "-o", "a.png").status == 0
    assert (tmp_path / "a.png").read_bytes().startswith(b"\x89PNG")
    oldage("estimate", data, "--method", "classical", "--open-age", 75, "-o", "e.csv")
    assert oldage("plot", "e.csv", "-o", "e.svg").status == 0
    assert "Life expectancy at 75" in (tmp_path / "e.svg").read_text()


@pytest.mark.parametrize(
    ("words", "message"),
    [
        ("lifetable a.csv", "Did you mean 'life-table'?"),
        ("estimate", "required: FILE"),
        ("estimate absent.csv", "absent.csv"),
        ("estimate .", "cannot be opened"),
        ("estimate empty.csv", "empty"),
        ("estimate a.csv --open-age old", "--open-age takes a number"),
        ("estimate a.csv --open-age 77", "--open-age 77"),
        ("estimate a.csv --method best", "Choose from"),
        ("estimate a.csv --method mitra", "--growth-rate"),
        ("estimate a.csv --method classical --growth-rate 0.02", "does not take"),
        ("estimate a.csv --colour red", "--colour"),
        ("estimate a.csv --year 2020", "use --select"),
        ("estimate a.csv -s female", "KEY=VALUE"),
        ("estimate a.csv -o a.csv", "over the input"),
        ("estimate a.csv -o a.doc", ".xlsx"),
        ("estimate a.csv -o absent/b.csv", "does not exist"),
        ("life-table a.csv --ex 8 --method mitra", "not both"),
        ("life-table a.csv --plain --max-age 100", "--max-age has no use"),
        ("tidy a.csv --january --censuses", "does not go with"),
        ("misreport a.csv --pattern exaggeration:shift=5", "onset_age=N,share=N,shift=N"),
        ("heaping a.csv", "'oldage diagnose' looks"),
        ("plot a.csv", "ends in .png"),
        ("plot a.csv --of deaths -o a.png", "without --kind"),
        ("report a.csv -o a.pdf", ".html"),
        ("report a.csv --interval 95", "between 0 and 1"),
        ("cross-check a.csv --method behavioral", "R has no method"),
    ],
)
def test_bad_input_gets_one_line(oldage, tmp_path, words, message):
    write("a.csv", SMALL), write("empty.csv", "")
    assert oldage(*words.split()).is_refusal(message)
    assert sorted(os.listdir()) == ["a.csv", "empty.csv"]
    assert (tmp_path / "a.csv").read_text() == SMALL


def test_messages_speak_of_flags(oldage, data):
    run = oldage("tidy", write("a.csv", f"{SMALL}Unknown,1,10\n"))
    assert "--unknown spread " in run.err
    assert oldage("plot", data, "--kind", "ages", "-o", "a.png").is_refusal("--select year=2020.")


def test_a_wrong_selection_lists_what_there_is(oldage, data):
    assert oldage("diagnose", data, "-s", "year=1900").is_refusal("There are 2010, 2011")
    assert oldage("diagnose", data, "-s", "contry=x").is_refusal("Did you mean 'country'?")


FLAGS = [
    (name, option.flag)
    for name, command in all_commands().items()
    for option in command.options.values()
    if not option.is_switch and name not in ("demo", "cross-check")
]
WORDS = [
    "",
    "0",
    "-1",
    "75",
    "0.5",
    "1e400",
    "nan",
    "x",
    "75,80",
    "a=1",
    "sex=x",
    "a.csv",
    ",",
    ":",
]


@settings(max_examples=60, suppress_health_check=[HealthCheck.function_scoped_fixture])
@given(st.sampled_from(FLAGS), st.sampled_from(WORDS))
def test_no_value_of_a_flag_causes_an_internal_error(oldage, flag, word):
    run = oldage(flag[0], write("a.csv", SMALL), f"{flag[1]}={word}")
    assert run.status in (0, 1, 2), run.err


def test_the_status_tells_some_failures_from_all(oldage):
    write("a.csv", "sex,age,deaths,population\nf,80+,50,400\nm,80+,0,400\n")
    some = oldage("estimate", "a.csv", "--method", "classical")
    assert some.status == 0
    assert some.err.startswith("oldage: warning: 1 of 2 populations have no result")
    assert oldage("estimate", "a.csv", "--method", "classical", "-s", "sex=male").status == 1
    assert oldage("estimate", "a.csv", "--method", "classical", "--errors", "raise").status == 2


def test_cross_check_fails_on_disagreement(oldage, data):
    words = ("cross-check", data, *ONE, "--open-age", 75, "--ex", "mitra")
    if not (shutil.which("R") and importlib.util.find_spec("rpy2")):
        skip_or_fail("needs R and rpy2")
    agreed = oldage(*words)
    assert agreed.table.agree.all()
    assert "agree in all 36 values" in agreed.err
    rough = oldage(*words, "--default-tolerance", "--tolerance", 1e-12)
    assert rough.status == 1
    assert "disagree in" in rough.err.splitlines()[-1]


def test_a_terminal_gets_a_rounded_table_without_control_characters(oldage, monkeypatch):
    monkeypatch.setattr(sys.stdout, "isatty", lambda: True)
    write("a.csv", "region,age,deaths,population\n\x1b[2JNorth,80+,30,400\n")
    lines = oldage("estimate", "a.csv", "--method", "classical").out.splitlines()
    assert lines[1].split() == [r"\x1b[2JNorth", "80", "classical", "13.33", "ok"]


def test_slow_work_shows_progress_on_a_terminal_only(oldage, data, monkeypatch):
    clock = itertools.count(time.time(), 5)
    monkeypatch.setattr("tqdm.std.time", lambda: next(clock))
    assert oldage("life-table", data, "--plain", "--errors", "ignore").err == ""
    monkeypatch.setattr(sys.stderr, "isatty", lambda: True)
    assert "life-table: 100%" in oldage("life-table", data, "--plain").err


def test_a_closed_pipe_ends_quietly(data):
    words = [
        sys.executable,
        "-m",
        "pandas_oldage",
        "life-table",
        data,
        "--plain",
        "--errors=ignore",
    ]
    with subprocess.Popen(words, cwd=ROOT, stdout=subprocess.PIPE, stderr=subprocess.PIPE) as run:
        assert run.stdout.readline().startswith(b"country,year,sex,age,")
        run.stdout.close()
        assert (run.stderr.read(), run.wait()) == (b"", 141)


HLD = (
    "Country,Year1,Year2,TypeLT,Sex,Age,AgeInt,m(x),e(x)Orig\n"
    "XYZ,2000,2000,4,2,70,5,0.03,\nXYZ,2000,2000,4,2,75,5,0.05,\nXYZ,2000,2000,4,2,80,99,0.2,8\n"
)


def test_the_warning_on_an_hld_file_names_a_flag_that_works(oldage):
    run = oldage("tidy", write("hld.csv", HLD))
    assert "--open-rate recalculated keeps" in run.err
    assert run.table.mx.iloc[-1] == 1 / 8
    assert oldage("tidy", "hld.csv", "--open-rate", "recalculated").table.mx.iloc[-1] == 0.2
    other = write("other.csv", SMALL)
    assert oldage("tidy", other, "--open-rate", "published").is_refusal("not an HLD file")


def test_advice_on_units_and_dates_can_be_typed_as_it_stands(oldage):
    run = oldage("tidy", write("a.csv", f"Deaths 2018-2021 and population on 1 January\n{SMALL}"))
    assert "--unit deaths=0.25;" in run.err
    assert "--january uses" in run.err
    assert oldage("tidy", "a.csv", "--unit", "deaths=0.25").table.deaths.tolist() == [5, 7.5, 12.5]


def test_a_list_of_ages_may_be_a_range(oldage, data):
    run = oldage("select-law", data, *ONE, "--start-ages", "70,80..82")
    assert run.table.start_age.tolist() == [70, 80, 81, 82]
    assert oldage("select-law", data, "--start-ages", "82..80").is_refusal("'82..80'")


def test_tidy_explains_how_a_file_was_read(oldage):
    account = oldage("tidy", write("a.csv", SMALL), "--explain").table
    assert account.use[account.text == "population"].tolist() == ["exposure"]
    assert oldage("tidy", write("b.csv", "a,b\nx,y\n"), "--explain").status == 2
