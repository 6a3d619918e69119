"""Files as offices publish them. The figures are those printed in each file."""

import pandas as pd
import pytest

import pandas_oldage as oa

pytestmark = pytest.mark.filterwarnings("ignore::pandas_oldage.OldAgeWarning")

AT_80 = "age == 80 and sex != 'total'"
# Some rows, and what their columns hold, with females before males.
FIGURES = {
    "DR5a2015-2019.txt": (
        "year == 2015 and Reg == 1100 and Group == 'T' and sex == 'female' and age >= 80",
        {"mx": [0.086571, 0.171156]},
    ),
    "PerLifeTables_F_Hist_TR2020.csv": (
        "year == 2017 and sex == 'female' and age == 80",
        {"qx": [0.042771], "lx": [64068], "ex": [9.68]},
    ),
    "Sterbetafel2020-2022.csv": (
        f"year == '2020/22' and {AT_80}",
        {"qx": [0.03671192, 0.05742838], "lx": [70683, 54070], "ex": [9.49, 7.97]},
    ),
    "at_qx_1947.xlsx": ("year == 2022 and sex == 'total' and age == 80", {"qx": [0.0441514]}),
    "at_yearly.xlsx": (
        f"year in (1947, 2017) and {AT_80}",
        {"qx": [0.118683, 0.135198, 0.0329758, 0.0531]},
    ),
    "bfs_101.px": ("year == 2019 and sex == 'female' and age == 80", {"exposure": [28797]}),
    "cdc_us_annual_deaths.txt": (
        "year == 2019 and sex == 'female' and age in (80, 85)",
        {"deaths": [33085, 38617], "exposure": [831640, float("nan")]},
    ),
    "gbd2010.csv": (
        "`Country Name` == 'Zimbabwe' and year == 2010 and sex == 'female' and open",
        {"age": [80], "deaths": [7606], "mx": [0.161794]},
    ),
    "ibge_proj.xls": (
        "sheet == 'BRASIL' and year == 2010 and age == 80",
        {"exposure": [1011816, 677628, 1689444]},
    ),
    "ibge_tabua_para.xls": (
        "sex == 'female' and age == 80",
        {"exposure": [20299], "deaths": [1622.308], "ex": [8.65]},
    ),
    "ine_es_pop.xlsx": (f"year == '2021-01-01' and {AT_80}", {"exposure": [194395, 144348]}),
    "istat_pop.xls": (f"year == 2021 and {AT_80}", {"exposure": [300257, 227503]}),
    "nchs_hesim.csv": (AT_80, {"male": [0, 1], "qx": [0.043109, 0.059565]}),
    "nz_deaths.csv.gz": ("year == 2021 and age in (0, 80)", {"deaths": [108, 2550, 165, 2769]}),
    "scb_BE0101D9.xlsx": (AT_80, {"deaths": [1187, 1277, 1435, 1639]}),
    "statcan_lt.xlsx": (
        "sheet == 'Canada' and sex == 'male' and age == 80",
        {"qx": [0.04931], "lx": [60381], "ex": [9.1]},
    ),
    "un_uk_deaths.csv": ("sex == 'male' and age < 2", {"deaths": [1389, 56]}),
    "un_uk_pop.csv": ("year == 2019 and sex == 'male' and age < 2", {"exposure": [370494, 384175]}),
    "undata_pop2019.csv": (
        "`Country or Area` == 'Bulgaria' and Area == 'Total' and sex == 'female' and age == 80",
        {"exposure": [28300]},
    ),
    "who_pop.csv": (
        "Country == 1125 and year == 1955 and sex == 'male' and (age == 0 or open)",
        {"age": [0, 85], "exposure": [150300, 25300]},
    ),
    "za.rda": (
        "age == 80 and date1 == '2001-10-10' and date2 == '2007-02-15'",
        {"pop1": [90856], "pop2": [87698.19], "deaths": [48162.99]},
    ),
}
OPTIONS = {
    "DR5a2015-2019.txt": {"values": "mx", "rate_per": 1e6},
    "at_qx_1947.xlsx": {"values": "qx"},
}
SUMS = {
    "un_uk_deaths.csv": ("sex == 'male'", 331647),
    "un_uk_pop.csv": ("year == 2019 and sex == 'male'", 32972082),
    "who_pop.csv": ("Country == 1125 and year == 1955 and sex == 'male'", 5051500),
}


@pytest.mark.parametrize("name", FIGURES)
def test_published_figures(shared, name):
    table = oa.read_table(shared / "data" / "offices" / name, **OPTIONS.get(name, {}))
    rows, expected = FIGURES[name]
    for column, figures in expected.items():
        assert table.query(rows)[column].tolist() == pytest.approx(figures, rel=3e-5, nan_ok=True)
    if name in SUMS:
        assert table.query(SUMS[name][0]).iloc[:, -1].sum() == pytest.approx(SUMS[name][1])
    if name.startswith("PerLife"):
        assert not {"ax", "mx", "exposure"} & set(table)


@pytest.mark.parametrize("name", ["south_africa_males_2001_2007", "ecuador_provinces_2001_2010"])
def test_totals_between_censuses_keep_their_names(shared, name):
    table = oa.read_table(path := shared / "data" / "deficient" / f"{name}.csv")
    raw = pd.read_csv(path)
    for column in raw.filter(regex="pop|total"):
        assert table[column].sum() == pytest.approx(raw[column].sum())
    assert oa.from_censuses(table).deaths.sum() < raw.deaths_total.sum() / 5


@pytest.mark.parametrize("name", ["colombia_departments_deaths", "ecuador_deaths_1973_2022"])
def test_registers_that_skip_ages_without_deaths(shared, name):
    path = shared / "data" / "deficient" / f"{name}.csv"
    raw = pd.read_csv(path).dropna().query("year >= 1990")
    table = oa.read_table(path, absent="zero").query("year >= 1990")
    assert table.deaths.sum() == pytest.approx(raw.deaths.sum())
