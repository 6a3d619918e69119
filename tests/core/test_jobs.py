"""What the labels layer promises to a method: cautions, and blocks along several keys."""

import io
import warnings

import numpy as np
import pandas as pd
import pytest
import xarray as xr

import pandas_oldage as oa
from pandas_oldage._labels.jobs.job import Across, Job, Result
from pandas_oldage._numerics import cautions, status

FEW, MALE = 1, 2
FORMS = {
    "frame": lambda table: table,
    "cube": lambda table: table.oldage.to_cube(),
    "lazy": lambda table: table.oldage.to_cube().chunk(year=2, region=1),
}


@pytest.fixture(autouse=True)
def two_doubts():
    declared = cautions.DOUBTS.copy()
    cautions.DOUBTS.clear()
    assert cautions.doubt("A test finds few deaths.", "Pool years.") == FEW
    assert cautions.doubt("A test finds men.", "Look again.") == MALE
    yield
    cautions.DOUBTS[:] = declared


@pytest.fixture(params=FORMS)
def form(request):
    return FORMS[request.param]


@pytest.fixture
def table():
    """Deaths that spell out their population: 100 for each region, 10 for men, 1 for each year."""
    rows = [
        (region, code, sex, 2000 + year, age, 100.0 * i + 10 * (sex == "male") + year + 1, 2e3)
        for i, (region, code) in enumerate([("east", 7), ("north", 5), ("west", 6)])
        for sex in ("female", "male")
        for year in range(3)
        for age in (70, 75, 80)
    ]
    names = ["region", "code", "sex", "year", "age", "deaths", "exposure"]
    return pd.DataFrame(rows, columns=names).assign(open=lambda t: t.age == 80)


def run(obj, kernel, errors="ignore", **layout):
    return obj.oldage._run(Job(kernel, **layout), None, errors)


def doubtful(block):
    bits = cautions.flag(block.deaths[..., 0] < 100, FEW) | cautions.flag(block.sex == 1, MALE)
    failed = status.flag(block.deaths[..., 0] == 3, status.MISSING)
    return Result(failed, {}, block.ages, {"mx": block.mx}, cautions=bits)


def test_cautions_follow_status_and_are_empty_without_a_result(table, form):
    result = run(form(table), doubtful).oldage.to_frame()
    assert list(result)[-2:] == ["status", "caution"]
    texts = result.groupby(["region", "sex", "year"]).caution.first()
    assert texts["east", "male", 2000] == (
        "A test finds few deaths. Pool years. A test finds men. Look again."
    )
    assert texts["west", "male", 2000] == "A test finds men. Look again."
    assert texts["west", "female", 2000] == texts["east", "female", 2002] == ""


def test_one_warning_names_the_doubts_and_the_populations(table):
    with pytest.warns(oa.OldAgeWarning) as caught:
        run(table.query("year == 2000"), doubtful, "raise")
    assert len(caught) == 1
    assert "2 of 6 populations (region=east, code=7, sex=female" in str(caught[0].message)
    assert "A test finds men. Look again." in str(caught[0].message)


def test_cautions_are_inherited_once_and_through_a_file(table, form):
    table["caution"] = np.where(table.region == "west", "Our census was late.", "")
    table.loc[table.sex == "male", "caution"] = "A test finds men. Look again."
    saved = pd.read_csv(io.StringIO(table.to_csv(index=False)))
    result = run(form(saved), doubtful).oldage.to_frame()
    texts = result.groupby(["region", "sex", "year"]).caution.first()
    assert texts["west", "female", 2000] == "Our census was late."
    assert texts["north", "female", 2000] == ""
    assert texts["north", "male", 2000] == "A test finds men. Look again."


def test_a_column_of_cautions_that_a_file_left_empty_comes_back_as_text(table, form):
    result = form(table.assign(caution=np.nan)).oldage.collapse(open_age=75).oldage.to_frame()
    assert set(result.caution) == {""}


def test_long_runs_of_one_text_stand_in_the_right_rows():
    table = pd.DataFrame({"area": np.arange(900).repeat(50), "age": np.tile(range(50), 900)})
    table = table.assign(deaths=1.0, exposure=50.0, open=table.age == 49)
    table["caution"] = np.where(table.area.between(400, 402), "Late.", "")
    assert table.oldage.tidy().caution.tolist() == table.caution.tolist()


def test_a_fault_of_one_age_grid_names_its_populations():
    def refuse_short(block):
        if block.ages.size == 2:
            raise oa.OldAgeError("Too few ages.")
        return Result(np.zeros(block.shape, np.int16))

    table = pd.DataFrame({"area": [*"AABBB"], "age": ["75-79", "80+", "70-74", "75-79", "80+"]})
    with pytest.raises(oa.OldAgeError, match=r"Too few ages\. This concerns area=A\.$"):
        run(table.assign(mx=0.1), refuse_short)


def test_a_caution_is_never_a_key(table):
    with pytest.raises(oa.OldAgeError, match="duplicate"):
        pd.concat([table.assign(caution="a"), table.assign(caution="b")]).oldage.classical()


def test_lazy_cautions_are_saved_without_a_second_computation(table, tmp_path):
    result = run(FORMS["lazy"](table), doubtful)[["caution"]].reset_coords(drop=True)
    with warnings.catch_warnings():
        warnings.simplefilter("error", xr.SerializationWarning)
        result.to_zarr(tmp_path / "result.zarr")
    saved = xr.open_zarr(tmp_path / "result.zarr")
    assert saved.caution.values.tolist() == result.caution.values.tolist()


@pytest.mark.parametrize(
    ("along", "keys"),
    [
        (Across("region"), ["region"]),
        (Across("code"), ["region"]),
        (Across(["region", "year"]), ["region", "year"]),
        (("sex", "year"), ["sex", "year"]),
        ((Across("region"), "sex", "year"), ["region", "sex", "year"]),
    ],
)
def test_populations_come_together_along_any_keys(table, form, along, keys):
    def totals(block):
        deaths, sums = block.deaths[..., 0], {}
        for axis in range(1, deaths.ndim):
            sums[f"sum_{axis}"] = np.nansum(deaths, axis, keepdims=True) + 0.5
        return Result(status.flag(np.isnan(deaths), status.MISSING), sums)

    table = table.query("not (region == 'north' and sex == 'male' and year == 2001)")
    result = run(form(table), totals, along=along, block_size=4).oldage.to_frame()
    rows = table.query("age == 70").merge(result)
    assert len(rows) == len(result) == 17
    for axis, on_axis in enumerate([keys] if isinstance(along, Across) else [[k] for k in keys]):
        others = [key for key in ("region", "sex", "year") if key not in on_axis]
        expected = rows.groupby(others).deaths.transform("sum") + 0.5
        assert rows[f"sum_{axis + 1}"].tolist() == expected.tolist()


def test_an_absent_population_has_the_year_and_sex_of_its_place(table):
    def check(block):
        assert block.has_history
        assert block.flattened().deaths.shape == (2, 3, 3)
        assert block.year.tolist() == [[[2000, 2001, 2002]] * 2]
        assert block.sex.tolist() == [[[0, 0, 0], [1, 1, 1]]]
        assert np.isnan(block.deaths[0, 0, 1]).all()
        return Result(np.zeros(block.shape, np.int16))

    part = table.query("region == 'east' and not (sex == 'female' and year == 2001)")
    assert len(run(part, check, along=("sex", "year"))) == 5


def test_regions_come_together_only_within_their_country(table, form):
    def size(block):
        found = np.isfinite(block.deaths[..., 0]).sum(axis=-1, keepdims=True)
        return Result(np.zeros(block.shape, np.int16), {"size": found + 0.5})

    table["country"] = np.where(table.region == "west", "B", "A")
    result = run(form(table), size, along=Across("region")).oldage.to_frame()
    assert result.groupby("region")["size"].max().tolist() == [2.5, 2.5, 1.5]
    with pytest.raises(oa.OldAgeError, match="no key 'state'"):
        run(form(table), size, along=Across("state"))


def test_net_migrants_may_be_negative_and_add_up_over_ages(table, form):
    table["Net migration"] = table.age - 79
    pooled = form(table).oldage.collapse(open_age=75).oldage.to_frame()
    assert set(zip(pooled.age, pooled.migrants, strict=True)) == {(70, -9), (75, -3)}
