"""The values of DDM 1.3, its workbook, IHME's DDMethods and the IUSSP's sheet."""

from functools import cache

import numpy as np
import pandas as pd
import pytest

import pandas_oldage as oa
from tests.completeness.real import read

pytestmark = pytest.mark.filterwarnings("ignore::pandas_oldage.OldAgeWarning")
SETTINGS = ["dataset", "method", "years", "migration", "ggb_ages", "fit", "birthdays", "growth"]
SETTINGS += ["seg_ages", "seg_form", "e_open", "average"]


def age_range(text):
    return text if text == "auto" else tuple(map(int, text.split("-")))


@cache
def counts(dataset, migration, years):
    """The counts, with the source's own length of the interval."""
    table = read(dataset).drop(columns=["id", "date1", "date2"], errors="ignore")
    if migration.lower() != "true":
        table = table.drop(columns="migrants_total", errors="ignore")
    return oa.from_censuses(table, dates=(0.0, float(years))) if years else table


def estimate(case):
    """The result for one line of settings."""
    table = counts(case.dataset, case.migration, case.years)
    options = {"ages": age_range(case.seg_ages or case.ggb_ages), "average": case.average}
    options |= {"fit": case.fit, "growth_form": case.growth, "seg_form": case.seg_form}
    if case.ggb_ages and case.seg_ages:
        options["ggb_ages"] = age_range(case.ggb_ages)
    if case.birthdays.startswith("4"):
        options["birthdays"] = "four_counts"
    options["ex"] = float(case.e_open) if case.e_open[:1].isdigit() else case.e_open
    if case.method == "brass":
        options["deaths_lag"] = 1961.5 - 1961.3397260274
    if case.method == "preston_coale":
        options["growth_rate"] = 0.0287332012526
    found = table.oldage.completeness(case.method, **{k: v for k, v in options.items() if v})
    published = found.completeness * found.census_coverage
    return found.assign(
        **dict.fromkeys(["completeness", "median", "trimean"], published),
        inverse_slope=found.completeness,
        k1_over_k2=found.census_ratio,
        e_open=found.ex_open,
        lower=found.start_age,
        upper=found.end_age,
        state=found.state.astype(str) if "state" in found else "",
        sex=found.sex.str[0],
    ).set_index(["state", "sex"])


@pytest.mark.parametrize("source", ["ddm_github", "workbook", "ihme_tests", "carnevali"])
def test_every_value_of_another_implementation_is_met(shared, source):
    path = shared / "reference" / "completeness_expected.csv"
    expected = pd.read_csv(path, dtype=str, keep_default_na=False).query("source == @source")
    expected["average"] = expected.quantity.where(
        expected.quantity.isin(["median", "trimean"]), "mean"
    )
    wrong = []
    for _, rows in expected.groupby(SETTINGS):
        found = estimate(rows.iloc[0])
        for row in rows.itertuples():
            value = found.loc[(row.state, row.sex), row.quantity]
            if not abs(value - float(row.value)) <= float(row.tolerance):
                wrong.append((row.Index, row.method, row.quantity, value, row.value))
    assert len(expected) >= 5
    assert not wrong


@pytest.mark.parametrize("model", [1, 2])
def test_adair_and_lopez_own_predictions_are_met(shared, model):
    sample = read("adair_lopez_published_sample").rename_axis("case").reset_index()
    sample["sex"] = sample.sex.map({1: "male", 2: "female", 3: "total"})
    young = sample.assign(age=0, exposure=1 - sample.pct65, deaths=0.0)
    old = sample.assign(age=65, exposure=sample.pct65, deaths=sample.reg_cdr / 1000)
    table = pd.concat([young, old])[["case", "year", "sex", "age", "deaths", "exposure"]]
    sample = sample.set_index("case")
    found = table.oldage.completeness(
        "adair_lopez",
        under_five_mortality=sample.u5mr,
        under_five_completeness=sample.u5compl if model == 1 else None,
        country=sample.Country.to_dict(),
    )
    np.testing.assert_allclose(found.completeness, sample[f"Pred_compl_m_{model}"], atol=3e-4)
