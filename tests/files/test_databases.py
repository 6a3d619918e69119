"""The readers of the large databases, on invented files in their layouts."""

import pytest

import pandas_oldage as oa
from pandas_oldage._cli import main
from pandas_oldage._files.databases import catalogue
from pandas_oldage._files.databases.database import ABOUT_SOURCE, Database
from tests.files.samples import clean, same

pytestmark = pytest.mark.filterwarnings("error::pandas_oldage.OldAgeWarning")


def test_the_recipe_for_a_new_reader(save, monkeypatch):
    path = save("RUN,KLASSE,K,D,P\n7,{age},2,{df},{pf}\n8,{age},1,{dm},{pm}")
    with pytest.raises(oa.OldAgeError):
        oa.read_table(path)

    # The new file.
    def _read(block, options):
        roles = {"KLASSE": "age", "K": "sex", "D": "deaths", "P": "population"}
        return block.stating({**roles, "RUN": ABOUT_SOURCE})

    database = Database("Ruritania's register", {"run", "klasse", "k"}.issubset, _read)
    # The one edit.
    monkeypatch.setattr(catalogue, "DATABASES", [*catalogue.DATABASES, database])
    same(oa.read_table(path), clean())
    assert "table of Ruritania's register" in set(oa.read_table(path, explain=True).use)


def who(prefix, *rows):
    extra = "List,Cause," if prefix == "Deaths" else ""
    names = ",".join(f"{prefix}{number}" for number in range(1, 27))
    return "\n".join([f"Country,Admin1,SubDiv,Year,{extra}Sex,Frmat,{names}", *rows])


# Format 07 has the groups 0, 1-4, 5-14, ..., 65-74 and 75+; format 02 has 0, 1-4, 5-9, ..., 85+.
WIDE = "55,1,2,,,,3,,4,,5,,6,,7,,8,,9,,10,,,,,0"
FINE = f"1900,100,100,,,,{'100,' * 17},,0"


def test_who_joins_all_causes_with_the_population_on_the_groups_that_both_have(save):
    deaths = who("Deaths", f"1,,,2000,104,AAA,2,07,{WIDE}", f"1,,,2000,104,A000,2,07,{WIDE}")
    with pytest.warns(oa.OldAgeWarning, match="different age groups"):
        table = oa.read_table(save(deaths), save(who("Pop", f"1,,,2000,2,02,{FINE}")))
    assert table.age.tolist() == [0, 1, 5, 15, 25, 35, 45, 55, 65, 75]
    assert table.deaths.tolist() == list(range(1, 11))
    assert table.exposure.tolist() == [100, 100, *[200] * 7, 300]
    assert table.iloc[-1][["Country", "year", "sex", "open"]].tolist() == [1, 2000, "female", True]


def test_who_keeps_single_causes_apart_and_checks_the_format(save):
    rows = [f"1,,,2000,104,{cause},2,07,{WIDE}" for cause in ("A000", "C50")]
    assert set(oa.read_table(save(who("Deaths", *rows))).Cause) == {"A000", "C50"}
    with pytest.warns(oa.OldAgeWarning, match="does not add up"):
        oa.read_table(save(who("Pop", f"1,,,2000,2,07,{FINE}")))


def test_sdmx_with_labels_flags_and_a_multiplier(save):
    text = (
        "STRUCTURE,STRUCTURE_ID,STRUCTURE_NAME,REF_AREA,Reference area,SEX,Sex,AGE,Age,TIME_PERIOD,"
        "Time period,OBS_VALUE,Observation value,OBS_STATUS,Observation status,UNIT_MULT,"
        "Unit multiplier\n"
        "DATAFLOW,X:DF_1(1.0),Population,RU,Ruritania,F,Female,{age},{x} years,2020,,{pf:k},,P,"
        "Provisional,3,Thousands"
    )
    table = oa.read_table(save(text))
    assert list(table) == ["REF_AREA", "Reference area", "sex", "year", "age", "open", "exposure"]
    assert table.exposure.tolist() == clean(sexes=["female"]).exposure.tolist()


def test_eurostats_bulk_life_table_that_stops_at_a_closed_age(save):
    rows = {"PROBDEATH": (0.1, 0.2), "SURVIVORS": (1000, 900), "LIFEXP": (6.0, ": @C")}
    text = "freq,indic_de,sex,age,geo\\TIME_PERIOD\t2020 \n" + "\n".join(
        f"A,{name},F,Y{80 + i},RU\t{pair[i]} " for name, pair in rows.items() for i in (0, 1)
    )
    table = oa.read_table(save(text))
    assert table[["age", "open", "qx", "lx"]].to_numpy().tolist() == [
        [80, False, 0.1, 1000],
        [81, False, 0.2, 900],
    ]


def portal(*indicators):
    head = "sep =|\nLocationId|Location|IndicatorId|Indicator|TimeId|Time|Sex|AgeId|Age|Value"
    rows = [
        f"1|R|{len(name)}|{name}|71|2020|Female|{{i}}|{{age}}|{{{v}}}" for name, v in indicators
    ]
    return "\n".join([head, *rows])


def test_the_data_portal_in_two_files_or_one(save):
    deaths, people = ("Deaths by 5-year age groups", "df"), ("Population by 5-year groups", "pf")
    for files in ([portal(deaths), portal(people)], [portal(deaths, people)]):
        table = oa.read_table(*map(save, files))
        same(table.drop(columns=["LocationId", "Location", "year"]), clean(sexes=["female"]))
    with pytest.raises(oa.OldAgeError, match="Percentage of total population"):
        oa.read_table(save(portal(("Percentage of total population", "df"))))


def wpp(name, middle, *years):
    rows = [f"1,2,{year},{year + middle},{{age}},{{{name[0].lower()}f:k}}" for year in years]
    return "\n".join([f"LocID,VarID,Time,MidPeriod,AgeGrp,{name}Female", *rows])


def test_wpp_counts_in_thousands_and_its_january_files_are_no_exposures(save, capsys):
    deaths, expected = save(wpp("Death", 0.5, 2020)), clean(sexes=["female"])
    same(oa.read_table(deaths, save(wpp("Pop", 0.5, 2020)))[list(expected)], expected)
    january = save(wpp("Pop", 0, 2020, 2021))
    with pytest.warns(oa.OldAgeWarning, match="1 January.*from_january"):
        oa.read_table(january)
    assert main(["tidy", str(deaths), str(january), "--january"]) == 0
    assert capsys.readouterr().err == ""


def test_wonder_drops_its_totals_and_warns_of_a_partial_year(save):
    text = (
        "Notes\tYear\tYear Code\tAge Group\tAge Group Code\tDeaths\tPopulation\n"
        "\t2021 (provisional)\t2021\t{age}\t{x}\t{df}\t{pf}\n"
        "\t2022 (provisional and partial)\t2022\t{age}\t{x}\t{df}\t{pf}\n"
        "Total\t\t\t{age}\t{x}\t1\t2\n---\nDataset: Provisional"
    )
    with pytest.warns(oa.OldAgeWarning, match="2022.*part of the year"):
        assert oa.read_table(save(text)).year.tolist() == [2021] * 4 + [2022] * 4
