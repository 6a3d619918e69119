"""Labels for age, sex and time, in frames as in files."""

import datetime as dt

import pandas as pd
import pytest

import pandas_oldage as oa
from pandas_oldage._labels.parsing.ages import BARE, OPEN, TOTAL, UNKNOWN, parse_age
from pandas_oldage._labels.parsing.years import parse_years

AGES = {
    (85, OPEN): "85+|85 +|85 and over|85 years or over|>=85|≥ 85|Y_GE85|85 plus|[85+]|85-|85-999|"
    "85 ans ou plus|85 y más|85 Jahre und mehr|85歳以上|85+ (a)|85+¹|85 years and upwards",
    (0, 1): "<1|< 1 year|Less than 1 year|Under one year|Y_LT1|unter 1 Jahr|Menor 1 ano",
    (80, 85): "80-84|80–84|80 - 84|80 to 84|Y80-84|From 80 to 84 years|80 to under 85|[80,85)|"
    "De 80 a 84 años|80 tot 85 jaar|Age at death, 80 to 84 years|Y80-84:From 80 to 84 years",
    (85, BARE): "85|85.0|8.500e+01|085|85 years|Y85|85-Jährige|Age 85",
    (5, BARE): "5¹",
    (1, 5): "1-Apr|04-Jan|2020-01-04|01/04/2020",
    (5, 10): "5-Sep|May-09|05.09.2020",
    (10, 15): "Oct-14|2014-10-01|10/14/2020",
    (TOTAL, BARE): "Total|All ages|TOTAL|Insgesamt|Todas las edades",
    (UNKNOWN, BARE): "Unknown|Age not stated|UNK||Idade ignorada",
    None: "old|age|years|84-80|-5|85.5|151|99999|3-5 months|<4 weeks|3-Mar|Y80:81 years|1:30",
}


@pytest.mark.parametrize(("bounds", "labels"), AGES.items(), ids=str)
def test_ages(bounds, labels):
    labels = labels.split("|")
    assert {label: parse_age(label) for label in labels} == dict.fromkeys(labels, bounds)


@pytest.mark.parametrize(
    "ages",
    [
        pd.Categorical(["85+", "80-84"]),
        pd.IntervalIndex.from_tuples([(85, float("inf")), (80, 85)], closed="left"),
        [85.0, 80.0],
    ],
)
def test_ages_of_other_types_in_a_column_or_the_index(ages):
    frame = pd.DataFrame({"age": ages, "deaths": [2, 1]})
    for table in (frame, frame.set_index("age")):
        assert table.oldage.tidy().to_numpy().tolist() == [[80, False, 1], [85, True, 2]]


@pytest.mark.parametrize(
    "labels",
    [
        *(["F", "M", "T"], ["f", "m", "b"], ["Female", "Male", "Both sexes"], [2, 1, 3]),
        *(["Females", "Males", "Persons"], ["women", "men", "all"], ["M", "H", "Total"]),
        *(["F:Females", "M:Males", "T:Total"], ["женский", "мужской", "оба пола"]),  # noqa: RUF001
    ],
)
def test_sexes(labels):
    table = pd.DataFrame({"sex": labels, "age": "85+", "deaths": [1, 2, 3]}).oldage.tidy()
    assert table.set_index("sex").deaths.to_dict() == {"female": 1, "male": 2, "total": 3}


@pytest.mark.parametrize(
    ("time", "labels"),
    [
        (1990, [1990, "1990", 1990.0, "1990*", "1990 (p)", pd.Period("1990", "Y")]),
        (1990, ["1990-07-01", "1.7.1990", "1 July 1990", "July 1, 1990", dt.date(1990, 7, 1)]),
        (1989.5, ["01/01/1990", pd.Timestamp("1990-01-01")]),
        (1992, ["1990-1994", "1990–94", "1990 to 1994"]),
    ],
)
def test_years(time, labels):
    for label in labels:
        assert parse_years(pd.Series([label])).time[0] == pytest.approx(time), label


@pytest.mark.parametrize("label", ["01/07/1990", "1994-1990", "31.02.1990", 99999, "last year"])
def test_unclear_years_are_named(label):
    with pytest.raises(oa.OldAgeError, match=str(label)):
        pd.DataFrame({"year": [label], "age": "85+", "deaths": 1}).oldage.tidy()
