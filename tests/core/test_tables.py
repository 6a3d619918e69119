"""A table as people really keep it gives the result of the clean one, or a clear error."""

import datetime as dt
import warnings
from itertools import pairwise

import numpy as np
import pandas as pd
import pytest

import pandas_oldage as oa

AGES = [0, 1, *range(5, 90, 5)]
pytestmark = pytest.mark.filterwarnings("error::pandas_oldage.OldAgeWarning")


@pytest.fixture
def clean(country):
    table = country.query("year == 2020").oldage.collapse(open_age=85, width=5)
    return table[["sex", "age", "deaths", "exposure"]].round()


def same(messy, clean, **options):
    found, expected = messy.oldage.life_table(**options), clean.oldage.life_table()
    pd.testing.assert_frame_equal(found[expected.columns], expected, check_dtype=False)


def labelled(table, first, closed, top):
    labels = {a: closed.format(a, b - 1, b) for a, b in pairwise(AGES)}
    return table.assign(age=table.age.map({**labels, 0: first, 85: top}))


@pytest.mark.parametrize(
    "style",
    [
        ("0", "{0} - {1}", "85 +"),
        ("<1", "{0}-{1}", "85+"),
        ("Less than 1 year", "{0} to {1} years", "85 years or over"),
        ("Under 1", "{0}–{1}", "85 and over"),
        ("0.0", "{0}.0", "85.0"),
        ("Y_LT1", "Y{0}-{1}", "Y_GE85"),
        ("0-1", "{0}-{2}", ">=85"),
        ("[0, 1)", "[{0}, {2})", "[85, inf)"),
    ],
)
def test_age_labels_in_text_order(clean, style):
    messy = labelled(clean, *style).sort_values("age")
    same(messy, clean)
    same(messy.astype({"age": "category"}), clean)
    same(messy.set_index(["sex", "age"]), clean)


def test_intervals(clean):
    same(clean.assign(age=pd.cut(clean.age, [*AGES, np.inf], right=False)), clean)
    with pytest.raises(oa.OldAgeError, match="right=False"):
        clean.assign(age=pd.cut(clean.age + 0.5, [*AGES, np.inf])).oldage.life_table()


@pytest.mark.parametrize(
    "dates",
    [
        {"1-4": "4-Jan", "5-9": "5-Sep", "10-14": "Oct-14"},
        {"1-4": dt.datetime(2024, 4, 1), "5-9": dt.datetime(2024, 5, 9)},
    ],
)
def test_ages_that_became_dates_are_recovered(clean, dates):
    messy = labelled(clean, "0", "{0}-{1}", "85+")
    same(messy.assign(age=[dates.get(label, label) for label in messy.age]), clean)


@pytest.mark.parametrize("label", ["3-Mar", "elderly", 99999, -1, 2.5])
def test_unreadable_ages_are_named(clean, label):
    messy = clean.astype({"age": object})
    messy.loc[3, "age"] = label
    with pytest.raises(oa.OldAgeError, match=str(label)):
        messy.oldage.life_table()


def with_rows(table, label, share):
    extra = (table.groupby("sex")[["deaths", "exposure"]].sum() * share).reset_index()
    return pd.concat([table.astype({"age": object}), extra.assign(age=label)])


def test_totals_are_dropped(clean):
    same(with_rows(clean, "Total", 1), clean)


def test_unknown_ages_are_left_out_with_their_share_or_spread(clean):
    messy = with_rows(clean, "Not stated", 0.25)
    with pytest.warns(oa.OldAgeWarning, match="20% of deaths"):
        same(messy, clean)
    np.testing.assert_allclose(messy.oldage.tidy(unknown="spread").deaths, 1.25 * clean.deaths)


def test_groups_that_repeat_single_ages_are_not_counted_twice(country, clean):
    single = country.query("year == 2020").oldage.collapse(open_age=100)[clean.columns]
    groups = labelled(clean, "0", "{0}-{1}", "85+").query("age != '0'")
    messy = pd.concat([single.assign(age=single.age.astype(str).replace("100", "100+")), groups])
    same(messy, single)
    messy.loc[messy.age == "70-74", "deaths"] *= 2
    with pytest.raises(oa.OldAgeError, match="70-74"):
        messy.oldage.life_table()


def test_a_table_cut_off_at_a_closed_age(country, clean):
    single = country.query("year == 2020 and 60 <= age <= 84")
    for shown in (single, labelled(clean, "0", "{0}-{1}", "85+").query("age != '85+'")):
        with pytest.raises(oa.OldAgeError, match="cut off"):
            shown.oldage.classical(open_age=75)
    with pytest.warns(oa.OldAgeWarning, match="cut off"):
        single.drop(columns="open").oldage.classical(open_age=75)


def test_a_table_of_rates_cut_off_at_a_closed_age():
    rates = pd.DataFrame({"age": range(60, 85)}).eval("mx = 0.01 * 1.1 ** (age - 60)")
    with pytest.warns(oa.OldAgeWarning, match="cut off"):
        rates.oldage.life_table()
    rates.loc[24, "mx"] = 0.17
    assert rates.oldage.life_table().ex.iloc[-1] == pytest.approx(1 / 0.17)


def test_an_abridged_table_cut_off_where_mortality_is_low_and_steep(hmd):
    table = hmd["JPN"].query("year == 2000 and sex == 'female'").oldage.collapse(width=5)
    with pytest.warns(oa.OldAgeWarning, match="cut off"):
        table.query("60 <= age <= 80").drop(columns="open").oldage.life_expectancy()


@pytest.mark.parametrize("columns", [["deaths", "exposure"], ["mx"]])
@pytest.mark.parametrize("mark", ["age == 75", "age >= 75", "age >= 0"])
def test_ages_above_a_group_marked_open_are_not_lost(clean, columns, mark):
    table = clean.query("sex == 'male'").eval("mx = deaths / exposure")[["age", *columns]]
    table["open"] = table.eval(mark)
    for form in (table, table.set_index("age").to_xarray()):
        with pytest.raises(oa.OldAgeError, match="rows above the open group"):
            form.oldage.life_table()


def test_a_lazy_cube_says_that_it_leaves_out_ages_above_the_open_group(clean):
    cube = clean.oldage.to_cube()
    with pytest.warns(oa.OldAgeWarning, match="above the open group, 75"):
        cube.chunk().assign_coords(open=("age", cube.age.values == 75)).oldage.classical()


def test_a_part_of_the_open_group_is_left_out(clean):
    messy = labelled(clean, "0", "{0}-{1}", "85+")
    part = messy.query("age == '85+'").assign(age="100+", deaths=4, exposure=9)
    same(pd.concat([messy, part]), clean)


@pytest.mark.parametrize("method", ["life_table", "classical"])
def test_rates_in_the_wrong_unit_are_warned_of(clean, method):
    per_100 = clean.eval("mx = 100 * deaths / exposure")[["sex", "age", "mx"]]
    for table in (per_100, clean.eval("exposure = exposure / 1000")):
        with pytest.warns(oa.OldAgeWarning, match="per 100 or per 1,000"):
            getattr(table.oldage, method)()


def test_years_as_intervals_survive_a_cube(country):
    table = country.query("year in (2010, 2020)")
    table = table.assign(year=[pd.Interval(year, year + 5, "left") for year in table.year])
    found = table.oldage.to_cube().oldage.mitra(open_age=75, errors="ignore")
    assert (found.growth_span.isel(year=-1) == 10).all()


def test_true_open_groups_are_not_taken_for_cut_off(panel):
    for age, width in [(65, 1), (85, 1), (75, 5), (85, 5)]:
        table = panel.oldage.collapse(open_age=age, width=width).drop(columns="open")
        assert len(table.oldage.classical(errors="ignore")) == 4976


@pytest.mark.parametrize(("age", "message"), [(77, "75 or 80"), (90, "85 or less"), (7.5, "whole")])
def test_impossible_open_ages(clean, age, message):
    with pytest.raises(oa.OldAgeError, match=message):
        clean.oldage.classical(open_age=age)


def test_an_open_age_below_the_table_is_refused(clean):
    with pytest.raises(oa.OldAgeError, match="Use 60 or more"):
        clean.query("age >= 60").oldage.classical(open_age=55)


def test_a_missing_count_is_not_zero(clean):
    clean.loc[18, "deaths"] = np.nan
    with pytest.warns(oa.OldAgeWarning, match="1 of 2 .* missing .*sex=female"):
        result = clean.oldage.classical(open_age=75)
    assert result.ex.isna().tolist() == [True, False]
    assert clean.oldage.collapse(open_age=75).deaths.isna().sum() == 1
    with pytest.raises(oa.OldAgeError, match="sex=female"):
        clean.oldage.classical(open_age=75, errors="raise")


def test_negative_counts_are_all_named(clean):
    clean.loc[3, "deaths"] = clean.loc[25, "exposure"] = -1
    with pytest.raises(oa.OldAgeError, match=r"'deaths' is negative.*female.*'exposure'.*=male"):
        clean.oldage.life_table()


def test_deaths_without_exposure_are_named(clean):
    clean.loc[10, "exposure"] = 0
    with pytest.warns(oa.OldAgeWarning, match="deaths without exposure"):
        assert "without exposure" in clean.oldage.life_table().status[0]


@pytest.mark.parametrize("missing", [[70], [84], [61], [71, 72, 73, 74], [70, 72]])
def test_a_gap_in_single_ages(country, missing):
    table = country.query("year == 2020 and age >= 60").oldage.collapse(open_age=85)
    with pytest.raises(oa.OldAgeError, match=r"gap.*sex=female.*sex=male"):
        table[~table.age.isin(missing)].oldage.life_table()


def test_a_gap_in_groups_unless_the_labels_explain_it(clean):
    with pytest.raises(oa.OldAgeError, match="gap"):
        clean.query("age != 50").oldage.life_table()
    with pytest.raises(oa.OldAgeError, match="no row for 50-54"):
        labelled(clean, "0", "{0}-{1}", "85+").query("age != '50-54'").oldage.life_table()
    wide = pd.DataFrame({"age": ["65-69", "70-74", "75-84", "85+"], "mx": [0.02, 0.03, 0.06, 0.2]})
    assert wide.oldage.tidy().oldage.life_table().n.tolist() == [5, 5, 10, np.inf]


def test_duplicate_rows_are_named(clean):
    with pytest.raises(oa.OldAgeError, match=r"duplicate.*age 10 in sex=female"):
        pd.concat([clean, clean.loc[[3]]]).assign(row=range(39)).oldage.life_table()


@pytest.mark.parametrize(
    "labels", [("F", "M"), ("f", "m"), ("Females", "Males"), ("women", "men"), (2, 1)]
)
def test_labels_for_sex(clean, labels):
    same(clean.assign(sex=np.where(clean.sex == "female", *labels)), clean)


def test_labels_for_both_sexes_and_unknown_ones(clean):
    one = clean.query("sex == 'male'")
    for label in ("Both sexes", "T"):
        assert set(one.assign(sex=label).oldage.classical().sex) == {"total"}
    with pytest.raises(oa.OldAgeError, match="'X'"):
        one.assign(sex="X").oldage.classical()


@pytest.mark.parametrize("backend", ["numpy_nullable", "pyarrow"])
def test_other_dtypes(clean, backend):
    same(clean.convert_dtypes(dtype_backend=backend), clean)


def test_numbers_held_as_text(clean):
    same(clean.astype(str), clean)
    with pytest.raises(oa.OldAgeError, match=r"'deaths'.*many"):
        clean.assign(deaths="many").oldage.life_table()


def test_names_are_recognised_or_mapped(clean):
    same(clean.set_axis(["Gender", "Age group", "DEATHS", "Population"], axis=1), clean)
    german = clean.rename(columns={"age": "Lebensjahr", "deaths": "Tote"})
    with pytest.raises(oa.OldAgeError, match=r"tidy\(age="):
        german.oldage.life_table()
    same(german.oldage.tidy(age="Lebensjahr", deaths="Tote"), clean)


@pytest.mark.parametrize("shuffle", [False, True])
@pytest.mark.parametrize("dtype", [object, "string", "category"])
def test_keys_come_back_and_notes_do_not(clean, shuffle, dtype):
    parts = [
        clean.assign(region=name, deaths=clean.deaths * k)
        for k, name in enumerate(["NA", "ZA", None], 1)
    ]
    table = pd.concat(parts, ignore_index=True).astype({"region": dtype})
    table = table.assign(source="census", label=table.age.astype(str), row=table.index, note=None)
    table.loc[5, "note"] = "revised"
    result = (table.sample(frac=1, random_state=1) if shuffle else table).oldage.classical()
    assert " ".join(result) == "sex region source open_age method ex status caution"
    assert result.region.isna().tolist() == [False, False, True] * 2
    np.testing.assert_allclose(result.ex[0] / result.ex[:3], [1, 2, 3])


def test_unnamed_index_levels_can_be_keys(clean):
    assert len(pd.concat({"A": clean, "B": clean}).oldage.classical()) == 4


def test_by_overrides_the_detection(country):
    table = country.query("year in (2000, 2010)")
    table = table.assign(source=np.where(table.year == 2000, "old census", "new census"))
    with pytest.raises(oa.OldAgeError, match="by="):
        table.oldage.mitra(open_age=75)
    result = table.oldage.mitra(open_age=75, by="country", errors="ignore")
    assert result.growth_span.dropna().tolist() == [10, 10]


def test_rates_cannot_be_pooled_without_exposure(clean):
    rates = clean.assign(mx=clean.deaths / clean.exposure).drop(columns="deaths")
    np.testing.assert_allclose(
        rates.oldage.classical(open_age=75).ex, clean.oldage.classical(open_age=75).ex
    )
    with pytest.raises(oa.OldAgeError, match="exposure"):
        rates.drop(columns="exposure").oldage.classical(open_age=75)


def test_one_warning_for_a_call_and_it_points_at_the_caller(country):
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        country.oldage.constrained_kannisto(open_age=75, ex="mitra")
    assert [warning.filename for warning in caught] == [__file__]


def test_the_reason_for_a_failure_is_passed_along_a_chain(country):
    rates = country.oldage.constrained_kannisto(open_age=75, ex="mitra", errors="ignore")
    assert "growth" in rates.oldage.life_table(errors="ignore").status[0]


def test_an_empty_table_is_refused(clean):
    with pytest.raises(oa.OldAgeError, match="no rows"):
        clean.iloc[:0].oldage.life_table()


def test_populations_that_share_no_age_label_are_told_apart():
    broad = pd.DataFrame({"age": ["60-69", "70+"], "deaths": [20, 50], "exposure": [900, 500]})
    fine = pd.DataFrame(
        {"age": ["60-64", "65-69", "70-74", "75+"], "deaths": 10, "exposure": [90, 80, 70, 60]}
    )
    both = pd.concat([broad.assign(source="census"), fine.assign(source="survey")])
    found = both.oldage.classical(errors="ignore").set_index("source").ex
    assert found.to_dict() == pytest.approx({"census": 10, "survey": 6})


def test_rates_that_contradict_the_counts_are_named_and_rounded_ones_are_not():
    table = pd.DataFrame({"age": ["75-79", "80+"], "deaths": [401, 1000], "exposure": [9000, 8000]})
    assert table.assign(mx=[0.045, 0.125]).oldage.classical().ex.item() == pytest.approx(8)
    with pytest.warns(oa.OldAgeWarning, match="'mx' is not deaths / exposure"):
        assert table.assign(mx=[0.045, 0.13]).oldage.classical().ex.item() == pytest.approx(8)
