"""The dates of one population stay together, and those of different populations apart."""

import numpy as np
import pandas as pd
import pytest

import pandas_oldage as oa

pytestmark = pytest.mark.filterwarnings("error::pandas_oldage.OldAgeWarning")
SPANS = ["2005-2009", "2010-2014", "2015-2019", "2020-2023"]


def series(years, times=None, scale=1.0, growth=0.02, **keys):
    """Counts at 70-74 and 75+ that grow steadily."""
    times = np.array(years if times is None else times, float)
    size = np.repeat(1000 * scale * np.exp(growth * (times - 2000)), 2)
    ages = {"year": np.repeat(years, 2), "age": ["70-74", "75+"] * len(years)}
    return pd.DataFrame({**keys, **ages, "exposure": size, "deaths": size * 0.05})


def estimate(table, **options):
    result = table.oldage.horiuchi_coale(errors="ignore", **options).oldage.to_frame()
    return result.sort_values("year")


@pytest.fixture
def table():
    years = list(range(2005, 2022))
    return pd.concat([series(years, sex=sex) for sex in ("female", "male")], ignore_index=True)


REMARKS = {
    "covid": lambda t: t.year >= 2020,
    "late": lambda t: (t.year >= 2020).astype(int),
    "men_late": lambda t: (t.year >= 2020) & (t.sex == "male"),
    "kind": lambda t: np.where(t.year >= 2020, "Provisional", "Final"),
    "status": lambda t: np.where(t.year >= 2020, "p", None),
    "mark": lambda t: np.where(t.year >= 2020, "break in series", ""),
    "OBS_FLAG": lambda t: np.where(t.year >= 2020, "bp", "d"),
    "tens": lambda t: t.year // 10 * 10,
    "phase": lambda t: pd.cut(t.year, [2000, 2015, 2025]),
    "t": lambda t: t.year - 2005,
}


@pytest.mark.parametrize("name", REMARKS)
@pytest.mark.parametrize("as_cube", [False, True])
def test_a_remark_on_some_years_leaves_the_series_whole(table, name, as_cube):
    table = table.assign(**{name: REMARKS[name]})
    result = estimate(table.oldage.to_cube() if as_cube else table)
    assert result.growth_span.tolist()[-4:] == [10] * 4
    assert {name, f"{name}_input"} & set(result)


def test_a_flag_that_the_user_names_as_a_key_splits_the_series(table):
    assert estimate(table.assign(covid=REMARKS["covid"]), by="covid").growth_span.iloc[-1] == 1


def test_a_flag_that_tells_populations_apart_is_a_key():
    years = [2000, 2010]
    table = pd.concat([series(years, urban=True, growth=0.03), series(years, urban=False)])
    found = estimate(table).query("year == 2010").set_index("urban").growth_rate
    assert found.to_dict() == pytest.approx({True: 0.03, False: 0.02})


@pytest.mark.parametrize("overlap", [0, 1])
def test_a_key_that_may_cut_the_series_is_named(overlap):
    old, new = list(range(2000, 2015 + overlap)), list(range(2015, 2020))
    table = pd.concat([series(old, source="census"), series(new, source="register")])
    with pytest.warns(oa.OldAgeWarning, match=r"'source' changes .* by=\['year'\]"):
        assert estimate(table).growth_span.iloc[-1] == 4
    with pytest.warns(oa.OldAgeWarning, match="'source' changes"):
        table.oldage.to_cube()
    estimate(table, by="source")
    estimate(table, growth_rate=0.01)
    table.oldage.classical(errors="ignore")


@pytest.mark.parametrize(
    ("labels", "second"),
    [(("1960", "1962"), [1962, 1972]), ((1960, 1965), [1965, 1975]), ((0, 1), [1962, 1972])],
)
def test_surveys_whose_dates_interleave_stay_apart(labels, second):
    table = pd.concat([series([1960, 1970], start=labels[0]), series(second, start=labels[1])])
    with pytest.warns(oa.OldAgeWarning, match="'start' changes"):
        np.testing.assert_array_equal(estimate(table).growth_span, [np.nan, np.nan, 10, 10])


def test_countries_whose_years_do_not_overlap_stay_apart():
    table = pd.concat([series([1990, 2000], country="A"), series([2005, 2010], country="B")])
    stacked = table.oldage.to_cube().stack(cell=["country", "year"]).dropna("cell")
    for form in (table, stacked):
        np.testing.assert_array_equal(estimate(form).growth_span, [np.nan, 10, np.nan, 5])


@pytest.mark.parametrize("dims", [["year", "sex"], ["sex", "year"], ["year"]])
def test_a_stacked_cube_keeps_its_history(table, dims):
    stacked = table.oldage.to_cube().stack(cell=dims)
    numbered = stacked.reset_index("cell").assign_coords(cell=range(stacked.sizes["cell"]))
    for cube in (stacked, numbered, numbered.chunk(cell=5)):
        assert estimate(cube).growth_span.tolist()[-2:] == [10, 10]
    assert set(stacked.oldage.classical(errors="ignore").unstack().dims) == {"year", "sex"}


def test_a_coordinate_that_describes_the_years_leaves_them_whole(table):
    cube = table.oldage.to_cube()
    cube = cube.assign_coords(source=("year", np.where(cube.year > 2015, "new", "old")))
    assert estimate(cube).growth_span.iloc[-1] == 10


@pytest.mark.parametrize("labels", [("female", "male"), ("F", "M"), (2, 1)])
def test_groupby_does_not_lose_the_sex(labels):
    table = pd.DataFrame({"sex": np.repeat(labels, 2), "age": [0, 1] * 2, "mx": [0.1, 0.02] * 2})
    groups = table.groupby("sex", sort=False)[["age", "mx"]]
    # Andreev and Kingkade's constants for high infant mortality.
    found = groups.apply(lambda group: group.oldage.life_table(errors="ignore"))
    assert found.query("age == 0").ax.tolist() == [0.31411, 0.29915]
    with pytest.warns(oa.OldAgeWarning, match="like the group"):
        found = groups.apply(lambda group: group.copy().oldage.life_table(errors="ignore"))
    assert found.query("age == 0").ax.tolist() == [0.31411, 0.29915]
    other = table.rename(columns={"sex": "area"}).groupby("area")[["age", "mx"]]
    found = other.apply(lambda group: group.oldage.life_table(errors="ignore"))
    assert found.query("age == 0").ax.tolist() == pytest.approx([0.30663] * 2)


@pytest.mark.parametrize("form", ["frame", "cube", "lazy"])
@pytest.mark.parametrize(
    ("labels", "times", "lengths"),
    [
        (SPANS, [2007, 2012, 2017, 2021.5], [5, 5, 5, 4]),
        (SPANS, [2007, 2012, 2017, 2021.5], [1, 1, 1, 1]),
        (SPANS[2:], [2017, 2021.5], [5, 4]),
        (SPANS[2:], [2017, 2021.5], [1, 1]),
        (["1990-2000", "2000-2005", "2005-2010"], [1995, 2002.5, 2007.5], [10, 5, 5]),
        (["[1990, 2000)", "[2000, 2005)", "[2005, 2010)"], [1995, 2002.5, 2007.5], [10, 5, 5]),
        (["2000-2009", "2010-2019", "2020"], [2004.5, 2014.5, 2020], [10, 10, 1]),
    ],
)
def test_periods_of_unequal_length_give_the_true_growth(labels, times, lengths, form):
    table = series(labels, times, np.array(lengths))
    table = table if form == "frame" else table.oldage.to_cube()
    with pytest.warns(oa.OldAgeWarning, match="differ in length"):
        result = estimate(table.chunk() if form == "lazy" else table)
    np.testing.assert_allclose(result.growth_rate[1:], 0.02)


def test_a_short_period_keeps_its_own_counts_for_its_interval():
    table = series(SPANS, [2007, 2012, 2017, 2021.5], np.array([5, 5, 5, 4]))
    alone = estimate(table.tail(2), growth_rate=0.02, interval=0.9)
    with pytest.warns(oa.OldAgeWarning, match="differ in length"):
        found = estimate(table, growth_rate=0.02, interval=0.9)
    assert found.ex_lower.iloc[-1] == pytest.approx(alone.ex_lower.iloc[0], abs=1e-12)


@pytest.mark.parametrize("as_cube", [False, True])
def test_each_territory_of_a_year_keeps_its_own_counts(as_cube):
    table = pd.concat(
        [
            series(["1914", "1924-"], [1914, 1924], growth=0.01),
            series(["1924+", "1930"], [1924, 1930], scale=3.0),
        ]
    )
    cube = table.set_index(["year", "age"]).to_xarray()
    given = cube.sel(year=["1914", "1924-", "1924+", "1930"]) if as_cube else table
    counts = given.oldage.collapse().oldage.to_frame().query("age == 75")
    result = given.oldage.horiuchi_coale(errors="ignore").oldage.to_frame()
    assert counts.territory.tolist() == result.territory.tolist() == [1, 1, 2, 2]
    assert counts.exposure.tolist() == table.exposure[1::2].tolist()
    np.testing.assert_allclose(result.growth_rate, [np.nan, 0.01, np.nan, 0.02])


@pytest.fixture
def censuses():
    random = np.random.default_rng(3)
    counts = dict(zip(["pop1", "pop2"], random.uniform(500, 2000, (2, 42)), strict=True))
    keys = {"region": np.repeat(["A", "B"], 21), "age": [*range(60, 81)] * 2}
    return pd.DataFrame({**keys, **counts, "deaths": 20.0, "open": ([False] * 20 + [True]) * 2})


@pytest.mark.parametrize("as_cube", [False, True])
@pytest.mark.parametrize(
    ("keys", "pooled"),
    [
        (["region"], lambda table: table.collapse(width=5).oldage.collapse(open_age=70)),
        ([], lambda table: table.pool("region").oldage.collapse(open_age=70, width=5)),
    ],
)
def test_two_censuses_are_pooled_as_if_each_had_been(censuses, keys, pooled, as_cube):
    options = {"dates": (2000, 2008), "deaths_are": "yearly"}
    groups = censuses.assign(age=(censuses.age // 5 * 5).clip(upper=70)).groupby([*keys, "age"])
    summed = groups.sum(numeric_only=True).reset_index()
    fine = oa.from_censuses(censuses, **options)
    found = pooled((fine.oldage.to_cube() if as_cube else fine).oldage).oldage.to_frame()
    np.testing.assert_allclose(found.exposure, np.sqrt(summed.pop1 * summed.pop2), rtol=1e-12)
    np.testing.assert_allclose(found.growth_rate, np.log(summed.pop2 / summed.pop1) / 8, rtol=1e-11)
    assert set(found.growth_span) == {8}
