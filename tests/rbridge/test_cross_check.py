"""What the check reports, that it can fail, and how it copes with trouble."""

from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
import xarray as xr

from pandas_oldage import OldAgeError, OldAgeWarning
from pandas_oldage._cli import main
from pandas_oldage._labels.jobs import batches
from pandas_oldage._methods.estimators import closed_forms
from pandas_oldage._methods.rates import constrained
from pandas_oldage._numerics import status as st
from pandas_oldage._rbridge import counterparts, remote
from pandas_oldage._rbridge.session import with_r

pytestmark = pytest.mark.usefixtures("r")


@pytest.fixture(scope="module")
def table(country):
    return country.query("year >= 2018")


def spoil(monkeypatch, module, name, change):
    function = getattr(module, name)
    monkeypatch.setattr(module, name, lambda *args, **kw: change(function(*args, **kw)))


def disagreement(table, method, **options):
    with pytest.warns(OldAgeWarning, match="Python and R disagree"):
        return table.oldage.cross_check(method, open_age=75, **options)


def test_both_columns_are_what_they_say(table):
    check = table.oldage.cross_check("classical", open_age=75)
    totals = table.query("age >= 75").groupby(["year", "sex"])[["deaths", "exposure"]].sum()
    np.testing.assert_allclose(check.r, totals.exposure / totals.deaths, rtol=1e-12)
    np.testing.assert_array_equal(check.python, table.oldage.classical(open_age=75).ex)
    np.testing.assert_array_equal(check.difference, check.python - check.r)


@pytest.mark.parametrize(
    ("options", "source"),
    [({}, "r"), ({"ex": "iterative_endogenous"}, "r"), ({"ex": 10}, "given")],
)
def test_the_source_of_the_constraint_is_shown(table, options, source):
    options = {"open_age": 75, "errors": "ignore", **options}
    check = table.oldage.cross_check("constrained_kannisto", **options)
    assert check.agree.all()
    assert set(check.ex_from) == {source}
    np.testing.assert_array_equal(check.python, table.oldage.constrained_kannisto(**options).mx)


def test_an_estimator_that_r_lacks_is_handed_over(table, monkeypatch):
    monkeypatch.delitem(counterparts.R_ESTIMATORS, "regression")
    check = table.oldage.cross_check("constrained_kannisto", open_age=75, ex="regression")
    assert check.agree.all()
    assert set(check.ex_from) == {"python"}
    assert set(check.handed) == {"deaths, exposure, ex"}


def test_only_what_r_computed_is_counted(table):
    curve = table.oldage.cross_check("constrained_kannisto", open_age=75, ex="classical")
    assert (curve.compared == (curve.age >= 75)).all()
    assert set(curve.handed) == {"deaths, exposure"}
    closed = table.oldage.cross_check("life_table", open_age=75, ex=10)
    assert (closed.compared == (closed.age < 75)).all()
    first_date_fails = table.oldage.cross_check("mitra", open_age=75, errors="ignore")
    assert first_date_fails.agree.all()
    assert (first_date_fails.compared == (first_date_fails.year > 2018)).all()


def test_a_check_of_nothing_is_no_pass(table):
    # No curve lives that long, on either side.
    method, options = "constrained_kannisto", {"open_age": 75, "ex": 50, "errors": "ignore"}
    for source in (table, table.oldage.to_cube()):
        with pytest.warns(OldAgeWarning, match="Nothing was compared"):
            assert not source.oldage.cross_check(method, **options).agree.any()
    lazy = table.oldage.to_cube().chunk(sex=1).oldage.cross_check(method, **options)
    assert not lazy.agree.any().compute(scheduler="threads")


def test_the_command_gives_the_verdict(table, tmp_path, capsys):
    table.query("year == 2020").to_csv(path := tmp_path / "counts.csv", index=False)
    command = ["cross-check", str(path), "--open-age", "75"]
    assert main(command) == 0
    said = capsys.readouterr().err
    assert f"agree in all {2 * len(range(75, 111))} values that R computed" in said
    assert "R was handed: deaths, exposure." in said
    # The one value is the life expectancy that both sides were given.
    table.query("year == 2020").oldage.collapse(open_age=75).query("open").to_csv(path, index=False)
    assert main([*command, "--method", "life_table", "--ex", "7"]) == 1
    assert "Nothing was compared" in capsys.readouterr().err


def test_a_perturbed_estimate_disagrees(table, monkeypatch):
    spoil(monkeypatch, closed_forms.forms, "mitra", lambda ex: ex + 2e-6)
    check = disagreement(table, "mitra", growth_rate=0.02)
    assert not check.agree.any()
    np.testing.assert_allclose(check.difference, 2e-6)
    assert table.oldage.cross_check(
        "mitra", open_age=75, growth_rate=0.02, tolerance=3e-6
    ).agree.all()


def test_a_perturbed_curve_disagrees_where_it_is_wrong(table, monkeypatch):
    spoil(monkeypatch, constrained, "constrain", lambda curve: curve._replace(mx=curve.mx + 2e-6))
    check = disagreement(table, "constrained_kannisto", ex=10)
    assert (check.agree == (check.age < 75)).all()


def test_r_pools_the_ages_itself(table, monkeypatch):
    spoil(monkeypatch, batches, "regrid", lambda made: made | {"deaths": made["deaths"] * 1.01})
    assert not disagreement(table, "classical").agree.any()


def test_r_finds_the_growth_rate_itself(table, monkeypatch):
    spoil(monkeypatch, closed_forms, "open_growth", lambda g: g._replace(rate=g.rate + 1e-4))
    check = disagreement(table, "mitra", errors="ignore")
    assert (check.agree == (check.year == 2018)).all()


def test_a_failure_on_one_side_disagrees(table, monkeypatch):
    def fail(result):
        return replace(result, status=result.status + np.int16(st.NOT_CONVERGED))

    spoil(monkeypatch, closed_forms, "_classical", fail)
    with pytest.warns(OldAgeWarning, match="Nothing was compared"):
        check = disagreement(table, "classical")
    assert not check.agree.any()
    assert check.python.isna().all()
    assert check.r.notna().all()


@pytest.mark.parametrize("method", ["iterative", "constrained_gompertz", "cohort_component"])
def test_the_default_tolerance_of_optimize_shows(table, method):
    options = {"ex": 10} if method == "constrained_gompertz" else {}
    check = disagreement(table, method, default_tolerance=True, errors="ignore", **options)
    assert 1e-6 < check.difference.abs().max() < 0.01


@pytest.mark.parametrize("method", ["cohort_component", "constrained_kannisto", "life_table"])
def test_cubes_give_the_same(table, method):
    table = table.query("year != 2019 or sex == 'male'")
    options = {"errors": "ignore"} | ({} if method == "life_table" else {"open_age": 75})
    cube = table.oldage.to_cube()
    check = cube.oldage.cross_check(method, **options)
    assert check.agree.all()
    expected = table.oldage.cross_check(method, **options).r.dropna()
    np.testing.assert_allclose(np.sort(check.r.to_series().dropna()), np.sort(expected))
    lazy = cube.chunk(sex=1).oldage.cross_check(method, **options)
    assert lazy.r.chunks
    compared = ["python", "r", "agree"]
    xr.testing.assert_allclose(lazy[compared].compute(scheduler="threads"), check[compared])


def test_a_result_by_population_becomes_a_cube(table):
    cube = table.oldage.cross_check("classical", open_age=75).oldage.to_cube()
    assert set(cube.dims) == {"country", "year", "sex"}
    assert cube.agree.all()


def test_threads_take_turns(table):
    def check(open_age):
        return table.oldage.cross_check("iterative_endogenous", open_age=open_age)

    with ThreadPoolExecutor(4) as pool:
        together = list(pool.map(check, range(70, 78)))
    pd.testing.assert_frame_equal(pd.concat(together), pd.concat(map(check, range(70, 78))))


def test_an_error_in_r_is_ours_and_r_goes_on(table, monkeypatch):
    with pytest.raises(OldAgeError, match="R stopped with an error: on purpose"):
        with_r(lambda r: r.base("stop", "on purpose"))
    with monkeypatch.context() as patch:
        patch.setattr(remote, "SEXES", ["unknown"] * 3)
        with pytest.raises(OldAgeError, match="R stopped with an error"):
            table.oldage.cross_check("classical")
    assert table.oldage.cross_check("classical", open_age=75).agree.all()


def test_the_users_workspace_and_ours_stay_apart(table, r):
    r("optimize <- life_table <- function(...) stop('masked')")
    try:
        check = table.oldage.cross_check("life_table", open_age=75, ex="iterative_endogenous")
        assert check.agree.all()
        assert not r("exists('horiuchi_coale')")[0]
    finally:
        r("rm(optimize, life_table)")


@pytest.mark.parametrize(
    ("method", "options", "message"),
    [
        ("behavioral", {}, "R has no method 'behavioral'.*cohort_component"),
        ("mitra", {"interval": 0.95}, "does not take interval.*mean_age"),
        ("mitra", {"tolerance": "tight"}, "tolerance='tight'"),
        ("mitra", {"tolerance": np.nan}, "tolerance=nan"),
        ("mitra", {"default_tolerance": 1e-3}, "True or False"),
        ("mitra", {"open_age": 100}, "coefficients cover"),
        ("mitra", {"open_age": 110, "mean_age": "observed"}, "lower open_age"),
        ("mitra", {"open_age": 75, "errors": "raise"}, "2 of 6 populations"),
        ("fit_law", {"law": "weibull"}, "R does not have law='weibull'.*kannisto"),
        ("life_table", {"ax": "greville"}, "R does not have ax='greville'"),
        ("iterative", {"law": "weibull"}, "not known"),
    ],
)
def test_bad_requests(table, method, options, message):
    with pytest.raises(OldAgeError, match=message):
        table.oldage.cross_check(method, **options)
