"""The report, as a browser shows it."""

import base64
import html
import io
import re
import warnings

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as s
from numpy.testing import assert_allclose

import pandas_oldage as oa
from pandas_oldage._cli import main
from pandas_oldage._methods.estimators.base import ESTIMATORS
from pandas_oldage._methods.records import RECORDS
from pandas_oldage._report import page
from pandas_oldage._report.chart import Axis
from pandas_oldage._report.references import cited_in
from tests.front.browser import chromium

ONE = ("-s", "year=2020", "-s", "sex=female")
NAMES = ["<script>document.title='run'</script>", '=1+1"><b id=bold>']
CELLS = "[...e.cells].map(c => c.firstChild.textContent.trim())"
REGIONS = 100


@pytest.fixture(scope="module")
def browser(tmp_path_factory):
    with chromium(tmp_path_factory.mktemp("profile")) as opened:
        yield opened


@pytest.fixture(scope="module")
def censuses():
    """Single ages, heaped and exaggerated, with 30% of the deaths missing: the longest report."""
    women = oa.datasets.simulated_country().query("sex == 'female'").oldage.misreport("heaping")
    people = women.query("year in (2005, 2015)").drop(columns="deaths")
    deaths = women.assign(deaths=0.7 * women.deaths).drop(columns="exposure")
    return oa.from_censuses(people, deaths=deaths)


@pytest.fixture(scope="module")
def regions(recent):
    """Region 7 has a third of its deaths, and region 8 lacks a count."""
    one = recent.query("year == 2020").drop(columns="country")
    levels = np.linspace(0.8, 1.2, REGIONS)
    levels[7] = 0.3
    table = pd.concat(one.assign(region=n, deaths=one.deaths * x) for n, x in enumerate(levels))
    return table.assign(deaths=table.deaths.mask((table.region == 8) & (table.age == 30)))


def written(data, folder, **options):
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", oa.OldAgeWarning)
        oa.write_report(data, folder / "report.html", **options)
    return folder / "report.html"


@pytest.fixture(scope="module")
def one(censuses, tmp_path_factory):
    return written(censuses, tmp_path_factory.mktemp("one"))


@pytest.fixture(scope="module")
def many(regions, tmp_path_factory):
    return written(regions, tmp_path_factory.mktemp("many"))


def paragraph_of(run):
    assert run.status == 0, run.err
    return html.unescape(re.search(r'<p class="paragraph">(.*)</p>', run.out)[1])


def test_the_page_is_self_contained(browser, one):
    browser.open(one)
    asked = [event["request"]["url"] for event in browser.heard("Network.requestWillBeSent")]
    assert asked == [one.as_uri()]
    assert browser.heard("Log.entryAdded") == []
    assert browser.each("svg", "e.getAttribute('aria-label')") == [
        "Death rate (log scale)",
        "Entry rate less growth rate",
        "Completeness",
        "People per year of age",
        "Deaths per year of age",
    ]


def test_the_page_has_the_numbers_of_correct(browser, one, censuses):
    table = censuses.oldage.correct(errors="ignore").set_index("age", drop=False)
    first = table.iloc[0]
    browser.open(one)
    (row,) = browser.each(".summary tbody tr", CELLS)
    assert row[1:6] == [f"{e:.2f}" for e in (*table.ex[[0, 60, 65, 80]], first.e60_reported)]
    assert row[6] == f"{first.completeness:.0%}"
    assert browser.each(".population summary")[0].endswith("Simulated, 2005–2015, female")
    steps = [float(text.replace("−", "-")) for text in browser.each(".steps td")]
    changes = first[["e60_change_completeness", "e60_change_ages", "e60_change_closure"]]
    assert_allclose(steps, [first.e60_reported, *changes, table.ex[60]], atol=0.005)
    shown = browser.each(".life-table tbody tr", CELLS)
    assert [row[-3] for row in shown] == [f"{e:.2f}" for e in table.ex]
    assert len(browser.each(".life-table .curve")) == table.replaced.sum()
    (link,) = browser.each("a[download]", "e.href")
    saved = pd.read_csv(io.BytesIO(base64.b64decode(link.split(",")[1])))
    assert_allclose(saved.ex, table.ex, rtol=1e-12)


def test_python_and_the_command_line_give_the_warnings_of_correct(oldage, regions, tmp_path):
    table = regions.query("region in (6, 7, 8)")
    said = []
    for run in (table.oldage.correct, lambda: oa.write_report(table, tmp_path / "a.html")):
        with pytest.warns(oa.OldAgeWarning) as caught:
            run()
        said.append([str(warning.message) for warning in caught])
    assert said[0] == said[1]
    table.to_csv("a.csv", index=False)
    assert oldage("report", "a.csv").err == oldage("correct", "a.csv").err != ""


def test_one_population_prints_on_three_pages(browser, one):
    browser.open(one)
    for width, height in ((8.27, 11.69), (8.5, 11)):  # A4 and Letter
        printed = browser.call("Page.printToPDF", paperWidth=width, paperHeight=height)
        assert len(re.findall(rb"/Type /Page\b", base64.b64decode(printed["data"]))) in (2, 3)


def test_the_key_figures_fit_a_phone(browser, one, many):
    for path in (many, one):
        browser.open(path, 390)
        browser.each("details", "e.open = true")
        assert browser.value("document.documentElement.scrollWidth") <= 390
    boxes = browser.each(".summary td:not(.wide)", "e.getBoundingClientRect().toJSON()")
    assert len(boxes) == 4
    assert all(0 < box["right"] <= 390 and box["bottom"] < 600 for box in boxes)


def test_hundreds_of_populations_have_cautions_first_and_details_on_demand(browser, many, regions):
    table = regions.oldage.correct(errors="ignore").query("age == 60")
    flagged = table.query("status != 'ok' or caution != ''")
    assert {7, 8} <= set(flagged.region)
    browser.open(many)
    assert browser.each("h2", "e.id") == ["cautions", "overview", "summary", "details", "method"]
    names = browser.each(".summary tbody th")
    assert len(names) == 2 * REGIONS
    marked = [f"⚠ region {row.region}, 2020, {row.sex}" for row in flagged.itertuples()]
    assert names[: len(marked)] == marked
    assert not any("⚠" in name for name in names[len(marked) :])
    assert not any(re.search(r"\w\(|\w=", text) for text in browser.each(".doubt"))
    women = table.query("sex == 'female'")
    assert f"Highest: region {women.region[women.ex.idxmax()]};" in browser.each("figcaption")[0]
    assert all(browser.each("a[href^='#']", "!!document.querySelector(e.getAttribute('href'))"))
    assert browser.each("details[open]") == []
    browser.value("document.querySelector('.summary a').click()")
    assert browser.each("details[open] > summary") == names[:1]
    assert many.stat().st_size < 5000 * len(names)


def test_beyond_the_limit_populations_stay_in_the_summary(browser, regions, tmp_path, monkeypatch):
    monkeypatch.setattr(page, "MAX_DETAILED", 5)
    browser.open(written(regions.query("region < 10"), tmp_path))
    assert (len(browser.each(".population")), len(browser.each(".summary tbody tr"))) == (5, 20)


def test_names_stay_text(browser, recent, tmp_path):
    table = recent.query("year == 2020")
    pd.concat(table.assign(country=name) for name in NAMES).to_csv(
        tmp_path / "<i>.csv", index=False
    )
    words = ["report", str(tmp_path / "<i>.csv"), "--title", "<i>", "-o", str(tmp_path / "a.html")]
    assert main(words) == 0
    browser.open(tmp_path / "a.html")
    assert browser.each("script, #bold, i") == []
    assert browser.value("document.title") == "<i>"
    assert f"{NAMES[0]}, 2020, female" in browser.each(".population summary")
    assert NAMES[1] in browser.each("svg a")


def test_what_was_left_alone_is_not_called_corrected(oldage):
    data = "true.csv"
    oa.datasets.simulated_country(misreported=False).query("year > 2010").to_csv(data, index=False)
    run = oldage("report", data, *ONE)
    assert "Deaths were assumed to be complete" in paragraph_of(run)
    assert "Deaths were taken as complete" in run.out
    assert "<th>Completeness<td>no change" in run.out
    assert "Ages were left as stated" in paragraph_of(run)
    assert not re.search("corrected|adjusted", run.out.partition('id="method"')[0], re.IGNORECASE)
    stated = oldage("report", data, *ONE, "--completeness", 0.8)
    assert "supplied from outside" in paragraph_of(stated)
    assert "taken as complete" not in stated.out


def test_a_cube_gives_the_page_of_its_frame(recent, tmp_path):
    frame = written(recent, tmp_path).read_text()
    assert "Life expectancy at 60 over time" in frame
    assert written(recent.oldage.to_cube(), tmp_path).read_text() == frame


@pytest.mark.parametrize(
    ("words", "said", "unsaid"),
    [
        ("--method mitra", ["'mitra' (Mitra 1984)", "regression", "ten years before"], ["Gomp"]),
        ("--method mitra --growth-rate 0.02", ["supplied from outside"], ["ten years before"]),
        (
            "--method classical --curve gompertz",
            ["a Gompertz (1825) curve"],
            ["Kannisto", "growth"],
        ),
        ("--method regression", ["the refitted estimator"], ["the published"]),
        ("--curve flexible", ["own estimator 'calibrated'", "'cohort_component'", "bend"], []),
    ],
)
def test_a_chosen_method_gives_its_table_and_says_so(oldage, data, words, said, unsaid):
    arguments = (data, *ONE, "--open-age", 70, *words.split())
    run = oldage("report", *arguments)
    text = paragraph_of(run)
    assert all(phrase in text for phrase in [*said, "age 70", "incomplete registration"])
    assert not any(phrase in text for phrase in unsaid)
    link = re.search(r'base64,([^"]*)', run.out)[1]
    saved = pd.read_csv(io.BytesIO(base64.b64decode(link)))
    assert_allclose(saved.ex, oldage("life-table", *arguments).table.ex, rtol=1e-12)
    assert saved.dropna(subset="ex_lower").age.tolist() == [70]


@pytest.mark.parametrize("name", [*ESTIMATORS, "correct"])
def test_each_work_that_a_paragraph_can_cite_has_its_reference(name):
    text = f"{RECORDS[name].citation} {RECORDS[name].departures}"
    references = " ".join(cited_in(text))
    assert all(f"({year})" in references for year in re.findall(r"\b(?:19|20)\d\d[a-z]?\b", text))


def test_mozambique_shows_its_completeness(oldage, shared):
    run = oldage("report", shared / "data/deficient/mozambique_two_censuses.csv")
    assert "geometric mean of two censuses" in paragraph_of(run)
    assert "were estimated from the data" in paragraph_of(run)
    assert all(text in run.out for text in ("1997–2007, female", "growth balance gives"))


def test_published_rates_are_described_as_rates(oldage, shared):
    path = shared / "data/deficient/hld_bolivia.csv"
    run = oldage("report", path, "-s", "region=10", "-s", "sex=male", "--method", "auto")
    assert all(words in paragraph_of(run) for words in ("source table", "refitted", "not chance"))


@pytest.mark.parametrize("column", ["qx", "lx"])
def test_a_published_life_table_is_enough(recent, tmp_path, column):
    table = recent.query("year == 2020").oldage.life_table()[["sex", "age", column]]
    e60 = table.oldage.correct(interval=None, errors="ignore").query("age == 60").ex
    text = written(table, tmp_path).read_text()
    assert all(f"<td>{ex:.2f}<small>" in text for ex in e60)


def test_a_label_may_have_the_name_of_a_result_column(recent, tmp_path):
    text = written(recent.query("year == 2020").assign(method="register"), tmp_path).read_text()
    assert "<summary>Simulated, 2020, male</summary>" in text


def test_a_census_alone_gets_its_quality(oldage, shared):
    run = oldage("report", shared / "data/deficient/india_1971_males.csv", "--values", "population")
    assert run.status == 0
    assert all(text in run.out for text in ("292.6", "strongly heaped", "There is no life table"))
    assert 'class="paragraph"' not in run.out
    assert "<td>strong<td>" in run.out


def test_a_failure_is_on_the_page_and_in_the_status(oldage, regions):
    regions.query("region == 8").to_csv("a.csv", index=False)
    for words in ((), ("--method", "classical")):
        run = oldage("report", "a.csv", *words)
        assert run.status == 1
        assert re.search("There is no life table.*missing", run.out)


def test_bad_input_is_refused_and_nothing_is_written(recent, tmp_path):
    path = tmp_path / "a.html"
    for data, target, options, message in [
        (recent, tmp_path / "a.pdf", {}, r"\.html"),
        (recent.oldage.life_table(), path, {}, "needs the data"),
        ("a.csv", path, {}, "read_table"),
        (recent, path, {"method": "mitra", "completeness": 0.9}, "completeness= has no use"),
        (recent, path, {"opn_age": 75}, "opn_age="),
    ]:
        with pytest.raises(oa.OldAgeError, match=message):
            oa.write_report(data, target, **options)
    assert not list(tmp_path.iterdir())


@given(s.floats(1e-4, 1e6), s.floats(1.01, 1e4), s.booleans())
def test_an_axis_holds_its_values_and_its_ticks_name_their_places(low, ratio, log):
    axis = Axis([low, low * ratio, np.nan], 100, 900, log=log)
    assert 100 < axis(low) < axis(low * ratio) < 900
    assert len(axis.ticks()) >= 2
    for place, label in axis.ticks():
        value = float(label.replace("k", "e3").replace("M", "e6"))
        assert place == pytest.approx(axis(value), abs=1)
