"""A user's names and columns survive, and the methods can be reached in every form."""

import pydoc
import re
import subprocess
import sys
from importlib.util import find_spec

import numpy as np
import pandas as pd
import pytest
import xarray as xr

import pandas_oldage as oa
from pandas_oldage import accessor
from pandas_oldage._labels.findings import LABELS, RESULTS
from pandas_oldage._labels.parsing.columns import BOUNDS, guess_role
from tests.support import ROOT, skip_or_fail

pytestmark = pytest.mark.filterwarnings("error::pandas_oldage.OldAgeWarning")
QUIET = {"open_age": 75, "errors": "ignore"}


@pytest.fixture(scope="module")
def table(country):
    return country.query("year in (2010, 2020) and age >= 50").oldage.collapse(open_age=90)


def test_a_key_may_have_the_name_of_any_result_column(table):
    names = {n for own in RESULTS.values() for n in own if not guess_role(n)} - {*LABELS, *BOUNDS}
    assert {"share", "base", "history"} <= names
    small = table.query("year == 2020 and age >= 85")
    for name in sorted(names):
        assert set(small.assign(**{name: 7}).oldage.classical(errors="ignore")[name]) == {7}


@pytest.mark.parametrize("shuffle", [False, True])
def test_such_keys_pass_through_a_chain_and_findings_do_not(table, shuffle):
    keys = {"share": "public", "base": 2015, "history": "long"}
    rates = table.assign(**keys).oldage.constrained_kannisto(**QUIET)
    rates = rates.assign(used=True).sample(frac=1, random_state=0) if shuffle else rates
    result = rates.oldage.life_table(errors="ignore")
    before = list(result)[: list(result).index("age")]
    assert before == ["country", "year", "sex", *keys, *(["used"] if shuffle else [])]
    assert set(keys) <= set(table.assign(**keys).oldage.mitra(**QUIET).oldage.to_cube().coords)


def test_findings_are_known_without_their_status(table):
    rates = table.oldage.constrained_kannisto(**QUIET).drop(columns="status")
    assert "method" not in rates.oldage.life_table(errors="ignore")


@pytest.mark.parametrize("as_cube", [False, True])
def test_a_key_with_the_name_of_a_column_of_this_result(table, as_cube):
    given = table.oldage.to_cube().assign_coords if as_cube else table.assign
    result = given(method="census", open_age=90).oldage.classical(**QUIET).oldage.to_frame()
    assert result.loc[0, ["method_input", "method", "open_age"]].tolist() == [
        "census",
        "classical",
        75,
    ]
    stacked = pd.concat([table.assign(method=name) for name in "ab"])
    with pytest.raises(oa.OldAgeError, match="'method' has the name of a result"):
        (stacked.oldage.to_cube() if as_cube else stacked).oldage.classical()


def test_to_cube_keeps_every_column(table):
    table = table.query("sex == 'male' or age <= 85").assign(
        open=lambda t: t.age == np.where(t.sex == "male", 90, 85),
        weight=lambda t: t.age / 7,
        rank=lambda t: t.age - 49,
        label=lambda t: "age " + t.age.astype(str),
        income=lambda t: t.year / 7,
    )
    cube = table.oldage.to_cube()
    assert "age" not in cube.income.dims
    assert np.isnan(cube["rank"].sel(sex="female", age=90)).all()
    back = cube.oldage.to_frame()[list(table)]
    pd.testing.assert_frame_equal(back, table.reset_index(drop=True), check_dtype=False)


@pytest.mark.parametrize("as_cube", [False, True])
def test_cautions_pass_through_tidy_and_pool(table, as_cube):
    table = table.assign(caution=np.where(table.year == 2010, "Late. Check.", "Few. Check."))
    table.loc[table.sex == "male", "caution"] = None
    given = (table.oldage.to_cube().chunk(year=1) if as_cube else table).oldage.tidy()
    pooled = given.oldage.pool("year").oldage.to_frame()
    assert pooled.groupby("sex").caution.first().tolist() == ["Late. Check. Few.", ""]


@pytest.fixture
def cube(table):
    cube = table.oldage.to_cube().rename(year="time", sex="gender", age="Age")
    return cube.assign_coords(gender=["F", "M"])


def test_a_renamed_dimension_is_warned_of(cube):
    with pytest.warns(oa.OldAgeWarning, match="'time' as 'year'.*keep_names=True") as caught:
        result = cube.oldage.classical(**QUIET)
    assert "Age" not in str(caught[0].message)
    assert result.sel(year=2020, sex="male").ex.size == 1


@pytest.mark.parametrize("lazy", [False, True])
def test_a_result_can_keep_the_names_of_its_cube(cube, lazy):
    result = accessor(cube.chunk(time=1) if lazy else cube, keep_names=True).life_table(
        errors="ignore"
    )
    difference = result.mx - cube.deaths / cube.exposure
    assert difference.sizes == cube.deaths.sizes
    assert abs(difference).max() == 0


def test_a_series_is_rates_by_age(table):
    rates = table.eval("mx = deaths / exposure").set_index(["country", "year", "sex", "age"]).mx
    expected = table.oldage.life_table(errors="ignore").ex
    np.testing.assert_allclose(rates.rename(None).oldage.life_table(errors="ignore").ex, expected)
    for index in ([75, 80, 85], ["75-79", "80-84", "85+"]):
        assert pd.Series([0.05, 0.1, 0.2], index).oldage.classical().ex[0] == 5


def test_a_series_is_what_its_name_says_and_follows_changes():
    survivors = pd.Series([10.0, 8.0], pd.Index([75, 80], name="age"), name="lx")
    assert survivors.oldage.tidy().lx[1] == 8
    survivors[80] = 7
    assert survivors.oldage.tidy().lx[1] == 7


def test_the_row_numbers_of_a_series_are_not_ages():
    for rates in (pd.Series([0.05, 0.1, 0.2]), pd.Series([0.1, 0.2])):
        with pytest.raises(oa.OldAgeError, match="rename_axis"):
            rates.oldage.life_table()


def test_the_entry_point_is_the_accessor(table, cube):
    pd.testing.assert_frame_equal(accessor(table).mitra(**QUIET), table.oldage.mitra(**QUIET))
    assert isinstance(accessor(cube.deaths).tidy(), xr.Dataset)
    with pytest.raises(oa.OldAgeError, match="not list"):
        accessor([0.1])
    with pytest.raises(oa.OldAgeError, match="for cubes"):
        accessor(table, keep_names=True)


def test_help_shows_plain_types(table):
    text = pydoc.render_doc(table.oldage.life_table, renderer=pydoc.plaintext)
    assert "by: str | list[str] | None = None, errors: 'warn' | 'raise' | 'ignore'" in text
    assert "growth_rate: float | dict | Series | DataFrame | DataArray | Dataset | None" in text
    assert "-> DataFrame | Dataset" in text


PROGRAM = """\
import pandas as pd
import xarray as xr
from pandas_oldage import accessor

frame: pd.DataFrame = accessor(pd.DataFrame()).mitra(open_age=75)
cube: xr.Dataset = accessor(xr.Dataset(), keep_names=True).life_table(ex="auto")
accessor(pd.DataFrame()).mitra(opn_age=75)
accessor(pd.DataFrame()).mitra(open_age="x")
accessor(pd.Series([0.1])).life_table(errors="quiet")
accessor(xr.Dataset()).mitre()
wrong: pd.DataFrame = accessor(xr.Dataset()).classical()
"""


def test_mypy_checks_calls_through_the_entry_point(tmp_path):
    if not all(map(find_spec, ("mypy", "pandas-stubs"))):
        skip_or_fail("needs mypy and pandas-stubs")
    (tmp_path / "program.py").write_text(PROGRAM)
    command = [sys.executable, "-m", "mypy", str(tmp_path / "program.py")]
    output = subprocess.run(command, cwd=ROOT, capture_output=True, text=True, check=False).stdout
    faults = re.findall(r"program\.py:(\d+): error", output)
    assert faults == ["7", "8", "9", "10", "11"], output
