"""Options with a value for each population."""

import pandas as pd
import pytest

import pandas_oldage as oa


@pytest.fixture
def census(country):
    return country.query("year == 2020")


def test_a_life_table_gives_its_ex_at_the_open_age(census):
    full = census.oldage.life_table()
    wanted, cube = full.query("age == 75"), full.oldage.to_cube()
    by_age = full.set_index(["sex", "age"]).ex
    for ex in (full, wanted, by_age, cube, cube.ex, cube.sel(age=75)):
        for table in (census, census.oldage.to_cube()):
            closed = table.oldage.life_table(open_age=75, ex=ex)
            closed = closed if table is census else closed.oldage.to_frame()
            assert closed.query("open").ex.tolist() == pytest.approx(wanted.ex.tolist())


def test_the_ages_of_such_a_life_table_may_be_labels():
    table = pd.DataFrame({"age": ["70-74", "75-79", "80+"], "mx": [0.03, 0.05, 0.12]})
    published = table.assign(ex=[14.0, 10.5, 7.5])[["age", "ex"]]
    for ex in (published, published.set_index("age").to_xarray()):
        assert table.oldage.life_table(open_age=75, ex=ex).ex.iloc[-1] == pytest.approx(10.5)


def test_ex_at_another_age_is_refused(census):
    full = census.oldage.life_table()
    for ex in (full.query("age == 70")[["sex", "age", "ex"]], full.oldage.to_cube().ex.sel(age=70)):
        with pytest.raises(oa.OldAgeError, match="70, not 75"):
            census.oldage.constrained_kannisto(open_age=75, ex=ex)
    with pytest.raises(oa.OldAgeError, match="several ages"):
        census.oldage.constrained_kannisto(ex=full)


def test_row_numbers_are_not_matched_with_codes(census):
    areas = census.assign(area=census.sex.map({"female": 1, "male": 2})).drop(columns="sex")
    found = areas.oldage.life_expectancy(open_age=75)
    with pytest.raises(oa.OldAgeError, match="row numbers"):
        areas.oldage.life_table(open_age=75, ex=found.ex)
    closed = areas.oldage.life_table(open_age=75, ex={1: 11, 2: 9})
    assert closed.query("open").ex.tolist() == pytest.approx([11, 9])


def test_labels_find_their_key(census):
    by_sex = census.oldage.mitra(open_age=75, growth_rate={"M": 0.03, "F": 0.02})
    assert by_sex.growth_rate.tolist() == [0.02, 0.03]
    by_year = census.oldage.mitra(open_age=75, growth_rate=pd.Series({2010: 0.01, 2020: 0.02}))
    assert by_year.growth_rate.tolist() == [0.02, 0.02]


@pytest.mark.parametrize(
    ("method", "options", "message"),
    [
        ("constrained_kannisto", {"ex": None}, "ex=None"),
        ("backtest", {"methods": 3}, "methods=3"),
        ("backtest", {"open_ages": "75"}, "'75'"),
    ],
)
def test_options_of_the_wrong_type_are_named(census, method, options, message):
    with pytest.raises(oa.OldAgeError, match=message):
        getattr(census.oldage, method)(**options)
