"""The plots draw the table's own numbers, on frames and cubes."""

import io
import subprocess
import sys

import matplotlib
import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose

import pandas_oldage as oa
from tests.support import ROOT

matplotlib.use("Agg")
import matplotlib.pyplot as plt


@pytest.fixture(autouse=True)
def close_figures():
    yield
    plt.close("all")


@pytest.fixture(scope="module")
def women(country):
    return country.query("year == 2020 and sex == 'female'")


def drawn(ax, label):
    (line,) = (line for line in ax.lines if line.get_label() == label)
    return np.asarray(line.get_xdata(), float), np.asarray(line.get_ydata(), float)


def legend_of(ax):
    legend = ax.get_legend() or ax.figure.legends[0]
    return [text.get_text() for text in legend.get_texts()]


def test_rates_stand_at_the_middle_of_their_groups_and_zeros_are_left_out():
    table = pd.DataFrame(
        {"Age": ["70-74", "60-69", "75+", "59"], "Deaths": [5, 2, 20, 0], "Population": 100}
    )
    ax = table.oldage.plot.rates()
    assert ax.get_yscale() == "log"
    assert_allclose(drawn(ax, "observed"), [[59.5, 65, 72.5], [np.nan, 0.02, 0.05]])
    assert_allclose(drawn(ax, "open group"), [[77.5], [0.2]])


def test_extrapolated_rates_beside_those_they_replace(country, women):
    rates = women.oldage.constrained_kannisto(open_age=75, ex=11.0)
    ax = rates.assign(mx_lower=rates.mx * 0.9, mx_upper=rates.mx * 1.1).oldage.plot.rates(
        observed=country
    )
    reported = (women.deaths / women.exposure).to_numpy()
    assert_allclose(drawn(ax, "observed")[1], reported[50:75])
    assert_allclose(drawn(ax, "observed, replaced")[1], reported[75:110])
    assert_allclose(drawn(ax, "extrapolated")[1], rates.mx[75:])
    assert len(ax.collections) == 1
    assert "interval" in legend_of(ax)
    assert ax.get_title() == "Simulated, 2020, female"


def test_keys_become_colours_and_panels(country):
    some = country.query("year in (2000, 2010, 2020)").assign(code="SIM")
    axes = some.oldage.plot.rates()
    assert [ax.get_title() for ax in axes] == ["female", "male"]
    assert legend_of(axes[0])[:3] == ["2000", "2010", "2020"]
    assert [ax.get_title() for ax in some.oldage.plot.rates(hue="sex")] == ["2000", "2010", "2020"]
    assert some.oldage.plot.rates(col=["year", "sex"]).shape == (6,)


def test_many_years_get_a_colour_scale(country):
    axes = country.oldage.plot.rates(start_age=60)
    assert [len(ax.lines) for ax in axes] == [60, 60]
    assert axes[0].figure.axes[-1].get_ylim() == (1961, 2020)


def test_too_many_panels_is_a_request_to_select_and_opens_no_figure(country):
    with pytest.raises(oa.OldAgeError, match=r'60 of year × 2 of sex.*query\("year == 2020"\)'):
        country.oldage.plot.ages()
    with pytest.raises(oa.OldAgeError, match=r"\.sel\(year=2020\)"):
        country.oldage.to_cube().oldage.plot.ages()
    assert not plt.get_fignums()


def test_a_huge_lazy_cube_is_refused_before_it_is_computed(country):
    cube = country.oldage.to_cube().chunk().expand_dims(region=range(100_000))
    with pytest.raises(oa.OldAgeError, match="12,000,000 populations"):
        cube.oldage.plot.rates()


def test_estimates_over_time_by_method_with_the_truth(country):
    parts = [
        country.oldage.classical(open_age=75),
        country.oldage.mitra(open_age=75, growth_rate=0),
    ]
    truth = oa.datasets.simulated_truth()
    axes = pd.concat(parts).oldage.plot.estimates(truth=truth)
    assert legend_of(axes[0]) == ["classical", "mitra", "truth"]
    old = country.query("age >= 75 and sex == 'male'").groupby("year")[["exposure", "deaths"]].sum()
    assert_allclose(axes[1].lines[0].get_data(), [old.index, old.exposure / old.deaths])
    assert_allclose(drawn(axes[1], "truth")[1], truth.query("age == 75 and sex == 'male'").ex)


def test_estimates_at_one_date_stand_side_by_side():
    result = pd.DataFrame({"open_age": 80, "method": ["a", "b"], "ex": [7.0, 6.5], "status": "ok"})
    ax = result.assign(ex_lower=6, ex_upper=8).oldage.plot()
    assert [label.get_text() for label in ax.get_yticklabels()] == ["a", "b"]
    assert_allclose(ax.lines[0].get_xdata(), [7, 6.5])
    assert ax.get_xlabel() == "Life expectancy at 80 (years)"


def test_results_stacked_under_a_label_of_the_users_stay_apart():
    result = pd.DataFrame({"year": ["1990-1994", "1995-1999"], "ex": [7.0, 8.0]})
    other = result.assign(ex=[5.0, 6.0])
    ax = pd.concat([result.assign(variant="A"), other.assign(variant="B")]).oldage.plot()
    assert_allclose([line.get_data() for line in ax.lines[1:]], [[[1992, 1997], [5, 6]]])
    with pytest.raises(oa.OldAgeError, match="tells them apart"):
        pd.concat([result, other]).oldage.plot()


def test_no_line_crosses_a_change_of_territory():
    result = pd.DataFrame({"year": [1, 2, 2, 3], "territory": [1, 1, 2, 2], "ex": [5.0, 6, 7, 8]})
    assert [list(line.get_ydata()) for line in result.oldage.plot().lines] == [[5, 6], [7, 8]]


def test_a_life_table_needs_an_age():
    table = oa.datasets.simulated_truth().query("sex == 'male'")
    assert_allclose(
        table.oldage.plot.estimates(age=0).lines[0].get_ydata(), table.ex[table.age == 0]
    )
    with pytest.raises(oa.OldAgeError, match="age="):
        table.oldage.plot.estimates()


def test_backtest_errors_give_the_rmse_and_the_cases_best_first():
    result = pd.DataFrame(
        {"year": [1, 2] * 2, "open_age": 75, "method": list("aabb"), "error": [1, 7, 0.5, np.nan]}
    )
    ax = result.oldage.plot.errors()
    assert [label.get_text() for label in ax.get_yticklabels()] == ["b", "a"]
    assert [text.get_text() for text in ax.texts] == ["RMSE (cases)", "5.000 (2)", "0.500 (1)"]


def test_ages_mark_the_round_ones_and_name_the_open_group():
    census = pd.DataFrame({"age": range(71), "population": [60, 35, 35, 35, 35] * 14 + [1234]})
    ax = census.oldage.plot()
    marked = [bar for bar in ax.patches if bar.get_facecolor() == ax.patches[0].get_facecolor()]
    assert_allclose([bar.get_center()[0] for bar in marked], range(0, 70, 5), atol=1e-9)
    assert [bar.get_height() for bar in marked] == [60] * 14
    assert ax.texts[0].get_text() == "Not drawn: 1,234 at 70+"


def test_wide_groups_are_drawn_per_year_of_age():
    table = pd.DataFrame({"age": [0, 1, 5, 10], "deaths": [7, 8, 10, 50]})
    assert [bar.get_height() for bar in table.oldage.plot.ages().patches] == [7, 2, 2]


def test_lexis_surface_leaves_a_missing_year_empty():
    table = pd.DataFrame(
        {
            "year": np.repeat([2000, 2001, 2003], 3),
            "age": ["60-61", "62", "63+"] * 3,
            "mx": [0.1, 0.2, 0.9, 0.11, 0.1, 0.9, 0.11 * 1.21, 0.1, 0.9],
        }
    )
    cells = table.oldage.plot.lexis().collections[0].get_array().filled(np.nan)
    assert_allclose(cells, [[0.1, 0.11, np.nan, 0.1331]] * 2 + [[0.2, 0.1, np.nan, 0.1]])
    change = table.oldage.plot.lexis(of="change").collections[0].get_array().filled(np.nan)
    assert_allclose(change[1:], [[np.nan, 10, np.nan, 10], [np.nan, -50, np.nan, 0]])


def test_fit_diagnostics(women):
    fit = women.oldage.goodness_of_fit(start_age=80, against="gompertz")
    plot = fit.oldage.plot
    assert_allclose(drawn(plot(), "fitted")[1], fit.mx_fitted[:-1])
    assert_allclose(drawn(plot.fit(of="ratio"), "ratio")[1], fit.mx_fitted / fit.mx_observed)
    residuals = drawn(plot.fit(of="residuals"), "residuals")[1]
    assert_allclose(residuals**2, fit.deviance)
    assert ((residuals > 0) == (fit.deaths > fit.deaths_fitted)).all()
    assert_allclose(drawn(plot.fit(of="ageing"), "fitted")[1], fit.ageing_fitted[:-1])
    assert_allclose(drawn(plot.fit(of="difference"), "difference")[1], fit.deviance_difference)


@pytest.mark.parametrize(
    "draw",
    [
        lambda t: t.oldage.plot.rates(),
        lambda t: t.oldage.plot.ages(of="deaths"),
        lambda t: t.oldage.plot.lexis(),
        lambda t: t.oldage.extrapolate(open_age=75).oldage.plot.rates(observed=t),
        lambda t: t.oldage.classical(open_age=75).oldage.plot(),
        lambda t: t.oldage.backtest(open_ages=65, methods="classical").oldage.plot(),
        lambda t: t.oldage.goodness_of_fit(start_age=80).oldage.plot(),
    ],
)
def test_a_cube_gives_the_frames_picture(country, draw):
    table = country.query("year >= 2019 and sex == 'male'")
    pictures = []
    for source in (table, table.oldage.to_cube().chunk(year=1)):
        figure = np.ravel(draw(source))[0].figure
        figure.savefig(picture := io.BytesIO(), format="raw", dpi=30)
        pictures.append(picture.getvalue())
    assert pictures[0] == pictures[1]


def test_labels_stay_text(women):
    names = [r"$\oops$", "_hidden"]
    ax = pd.concat([women.assign(region=name) for name in names]).oldage.plot.rates()
    ax.figure.savefig(io.BytesIO(), dpi=30)
    assert legend_of(ax)[:2] == [r"\$\oops\$", "_hidden"]


def test_given_axes_are_used(country, women):
    _, axes = plt.subplots(2)
    assert women.oldage.plot(ax=axes[1]) is axes[1]
    with pytest.raises(oa.OldAgeError, match="1 axes, but there are 2 panels, by sex"):
        country.oldage.plot.lexis(ax=axes[0])


def test_populations_without_a_result_are_counted(women):
    both = pd.concat([women, women.assign(sex="male", deaths=np.nan)])
    with pytest.warns(oa.OldAgeWarning, match="1 of 2 populations have no 'mx'"):
        both.oldage.plot.rates()


@pytest.mark.parametrize(
    ("draw", "message"),
    [
        (lambda plot: plot.rates(hue="region"), "The keys are country, year, sex"),
        (lambda plot: plot.rates(start_age=120), "above the highest age"),
        (lambda plot: plot.rates(observed="deaths.csv"), "a frame or a cube"),
        (lambda plot: plot.rates(ax="left"), "matplotlib Axes"),
        (lambda plot: plot.errors(), "backtest"),
        (lambda plot: plot.estimates(), "estimator"),
        (lambda plot: plot.fit(), "goodness_of_fit"),
        (lambda plot: plot.lexis(), "several years"),
        (lambda plot: plot.ages(of="mx"), "Choose from"),
    ],
)
def test_a_wrong_request_names_the_cure(women, draw, message):
    with pytest.raises(oa.OldAgeError, match=message):
        draw(women.oldage.plot)


def test_matplotlib_is_needed_only_for_drawing():
    code = (
        "import sys; sys.modules['matplotlib'] = sys.modules['jinja2'] = None\n"
        "import pandas_oldage as oa, pandas_oldage._cli\n"
        "oa.datasets.preston_population().oldage.plot()"
    )
    run = subprocess.run([sys.executable, "-c", code], cwd=ROOT, capture_output=True, text=True)
    assert "install the 'plot' extra" in run.stderr.splitlines()[-1]


def test_a_lexis_surface_of_cohorts(country):
    women = country.query("sex == 'female'")
    by_year = women.oldage.plot.lexis()
    by_cohort = women.rename(columns={"year": "cohort"}).oldage.plot.lexis()
    assert by_cohort.get_xlabel() == "Year of birth"
    assert_allclose(by_cohort.collections[0].get_array(), by_year.collections[0].get_array())


def test_corrected_rates_are_drawn_from_the_first_age_fitted(women):
    ax = women.oldage.behavioral(start_age=65).oldage.plot()
    assert drawn(ax, "corrected")[0][0] == 65.5


def test_a_result_with_nothing_to_draw_names_the_plots_that_serve(women):
    for result in (women.oldage.fit_law(), women.oldage.heaping()):
        with pytest.raises(oa.OldAgeError, match=r"goodness_of_fit.*plot\.ages"):
            result.oldage.plot()


def test_a_result_of_correct_shows_what_was_reported(women):
    table = women.oldage.correct(completeness=0.8, errors="ignore")
    ax = table.oldage.plot()
    shown = table[table.age >= table.age[table.replaced].min() - 25]
    assert_allclose(drawn(ax, "as reported")[1], shown.mx_reported[~shown.open])
    assert_allclose(drawn(ax, "adjusted")[1], shown.mx[~shown.replaced])
    assert_allclose(drawn(ax, "smooth curve")[1], shown.mx[shown.replaced])
    ax = table.oldage.plot.estimates(age=60)
    assert [line.get_xdata()[0] for line in ax.lines] == [table.ex[60], table.e60_reported[0]]


def test_rates_that_were_left_alone_are_not_called_adjusted():
    true = oa.datasets.simulated_country(misreported=False).query("year == 2020")
    rates = true.oldage.constrained_kannisto(open_age=75)
    rates = rates.rename(columns={"extrapolated": "replaced"}).assign(mx_reported=rates.mx)
    assert "adjusted" not in legend_of(rates.oldage.plot())


def test_the_plots_of_completeness_are_on_the_accessor():
    true = oa.datasets.simulated_country(misreported=False).query("sex == 'female'")
    people = true.query("year in (2005, 2015)").drop(columns="deaths")
    deaths = true.assign(deaths=0.7 * true.deaths).drop(columns="exposure")
    counts = oa.from_censuses(people, deaths=deaths).oldage
    points = counts.completeness("ggb", by_age=True).oldage
    for draw in (counts.plot.growth_balance, counts.plot.extinct_generations, points.plot):
        assert float(draw().texts[-1].get_text().split()[1]) == pytest.approx(0.7, abs=0.03)
