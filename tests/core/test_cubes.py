import dask
import numpy as np
import pandas as pd
import pytest
import xarray as xr

import pandas_oldage as oa


@pytest.fixture
def table(country):
    """Two regions with different spans, a missing year, and a code for each."""
    north = country.query("2008 <= year and year != 2012").assign(region="north", code="N")
    south = country.query("2005 <= year <= 2015").assign(region="south", code="S")
    return pd.concat([north, south.assign(deaths=south.deaths * 1.1)]).drop(columns="country")


def in_order(frame):
    keys = [
        name for name in ("region", "year", "sex", "open_age", "method", "age") if name in frame
    ]
    return frame.sort_values(keys, ignore_index=True).sort_index(axis=1)


def test_to_cube_and_back(table):
    cube = table.oldage.to_cube()
    assert dict(cube.sizes) == {"age": 111, "year": 16, "sex": 2, "region": 2}
    assert cube.code.dims == ("region",)
    pd.testing.assert_frame_equal(
        in_order(cube.oldage.to_frame()), in_order(table), check_dtype=False
    )


@pytest.mark.parametrize(
    "make",
    [
        lambda t: t.oldage.mitra(open_age=75, errors="ignore"),
        lambda t: t.oldage.backtest(methods=["classical", "mitra"], errors="ignore"),
        lambda t: t.oldage.constrained_kannisto(open_age=75, ex="mitra", errors="ignore"),
    ],
)
def test_results_become_cubes_too(table, make):
    result = make(table)
    again = result.oldage.to_cube().oldage.to_frame()
    pd.testing.assert_frame_equal(
        in_order(again), in_order(result[again.columns]), check_dtype=False
    )
    assert set(result) - set(again) <= {"n"}


def test_tables_that_close_at_different_ages_chain_in_a_cube(table):
    table.loc[(table.sex == "male") & (table.age > 104), ["deaths", "exposure"]] = 0
    first = table.oldage.to_cube().oldage.life_table()
    assert np.isnan(first.ex.sel(sex="male", age=108)).all()
    xr.testing.assert_allclose(first.oldage.life_table().ex, first.ex)
    frame = table.oldage.life_table()
    np.testing.assert_allclose(in_order(first.oldage.to_frame()).ex, in_order(frame).ex)
    np.testing.assert_allclose(
        in_order(frame.oldage.to_cube().oldage.to_frame()).ex, in_order(frame).ex
    )


@pytest.mark.parametrize("lazy", [False, True])
def test_populations_with_wider_groups_than_the_others_chain_in_a_cube(lazy):
    single = pd.DataFrame({"age": range(80, 91), "mx": 0.1, "n": [1] * 10 + [np.inf]})
    wide = pd.DataFrame({"age": [80, 85, 86], "mx": [0.1, 0.2, 0.25], "n": [5, 1, np.inf]})
    table = pd.concat([single.assign(area="A"), wide.assign(area="B")], ignore_index=True)
    cube = table.set_index(["area", "age"]).to_xarray()
    cube["open"] = np.isinf(cube.n)
    found = (cube.chunk(area=1) if lazy else cube).oldage.life_table().oldage.to_frame()
    expected = table.assign(open=np.isinf(table.n)).oldage.life_table()
    np.testing.assert_allclose(found[["age", "n", "ex"]], expected[["age", "n", "ex"]])


def test_different_age_groups_do_not_fit_one_cube(table):
    grouped = table.oldage.collapse(width=5).assign(region="grouped")
    with pytest.raises(oa.OldAgeError, match="one age axis"):
        pd.concat([table, grouped]).oldage.to_cube()


def test_any_dimensions_in_any_order_with_coordinates_kept(table):
    cube = table.oldage.to_cube()
    expected = cube.oldage.mitra(open_age=75, errors="ignore").ex
    varied = cube.assign(deaths=cube.deaths.expand_dims(draw=3)).transpose(
        "sex", "age", "draw", ...
    )
    varied = varied.isel(year=slice(None, None, -1), age=slice(None, None, -1))
    varied = varied.assign_coords(sex=["F", "M"], source="register").rename(age="Age", year="Year")
    found = varied.oldage.mitra(open_age=75, errors="ignore").ex
    assert found.dims == ("sex", "draw", "year", "region")
    assert {"code", "source"} <= set(found.coords)
    found = found.isel(draw=1).sortby("year").drop_vars("source").transpose(*expected.dims)
    xr.testing.assert_allclose(found, expected)


def test_a_data_array_is_rates_and_one_population_works():
    rates = xr.DataArray([0.05, 0.1, 0.2], {"age": ["75-79", "80-84", "85+"]})
    assert rates.oldage.life_table().ex.sel(age=85) == pytest.approx(5)
    assert rates.chunk().oldage.classical().ex.compute() == pytest.approx(5)


def test_ages_may_be_a_coordinate_along_another_dimension():
    rates = xr.DataArray([0.05, 0.1, 0.2], {"age": ("group", ["75-79", "80-84", "85+"])}, "group")
    result = oa.accessor(rates, keep_names=True).life_table()
    assert result.ex.sel(group=85) == pytest.approx(5)


def test_a_selected_sex_still_counts(table):
    cube = table.oldage.to_cube()
    found = cube.sel(sex="male").oldage.mitra(open_age=75, errors="ignore").ex
    xr.testing.assert_allclose(
        found, cube.oldage.mitra(open_age=75, errors="ignore").ex.sel(sex="male")
    )


def test_a_cube_cut_off_at_a_closed_age_is_refused(table):
    cut = table.oldage.to_cube().sel(age=slice(60, 84))
    for cube in (cut, cut.chunk()):
        with pytest.raises(oa.OldAgeError, match="cut off"):
            cube.oldage.classical(open_age=75).compute()


def test_totals_and_unknown_ages_in_a_cube():
    ages = {"age": ["Total", "80-84", "85+", "Unknown"]}
    cube = xr.Dataset(
        {"deaths": ("age", [50, 10, 30, 10]), "exposure": ("age", [300, 200, 100, 0])}, ages
    )
    with pytest.warns(oa.OldAgeWarning, match="20% of deaths"):
        assert cube.oldage.classical(open_age=80).ex == 7.5
    assert cube.oldage.tidy(unknown="spread").deaths.values.tolist() == [12.5, 37.5]


@pytest.mark.filterwarnings("error::pandas_oldage.OldAgeWarning")
def test_empty_cells_are_no_failures(table):
    result = table.oldage.to_cube().oldage.classical(open_age=75, errors="raise")
    assert result.status.sel(region="south", year=2020).values.tolist() == ["no data"] * 2


@pytest.mark.parametrize("chunks", [{"year": 1}, {"age": 7, "sex": 1}, {"region": 1, "year": 5}])
def test_a_chain_stays_lazy_however_it_is_chunked(table, chunks):
    def chain(cube):
        estimate = cube.oldage.mitra(open_age=75, errors="ignore")
        rates = cube.oldage.constrained_kannisto(open_age=75, ex=estimate, errors="ignore")
        return rates.oldage.life_table(errors="ignore")

    cube = table.oldage.to_cube()
    with dask.config.set(scheduler=lambda *args, **kwargs: pytest.fail("computed")):
        lazy = chain(cube.chunk(chunks))
    xr.testing.assert_allclose(lazy.compute(), chain(cube))


def test_lazy_faults_of_options_come_at_once_and_those_of_values_on_compute(table):
    cube = table.oldage.to_cube().chunk(region=1)
    with pytest.raises(oa.OldAgeError, match="40 to 95"):
        cube.oldage.mitra()
    lazy = cube.oldage.mitra(open_age=75, errors="raise")
    with pytest.raises(oa.OldAgeError, match="no earlier year"):
        lazy.compute()


@pytest.mark.parametrize("lazy", [False, True])
def test_results_save_to_netcdf(table, tmp_path, lazy):
    cube = table.oldage.to_cube()
    cube = cube.chunk(region=1) if lazy else cube
    rates = cube.oldage.constrained_kannisto(open_age=75, ex="mitra", errors="ignore")
    for result in (cube, rates, rates.oldage.life_table(errors="ignore")):
        result.to_netcdf(tmp_path / "result.nc")
        xr.testing.assert_equal(xr.load_dataset(tmp_path / "result.nc"), result.compute())
