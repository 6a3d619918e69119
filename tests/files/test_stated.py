"""A stated layout is obeyed, and the cure that an error names gets past that error."""

import ast
import inspect
import random
import re
import shlex
import warnings

import pytest

import pandas_oldage as oa
from pandas_oldage._cli import main
from tests.files.samples import DEATHS, LABELS, PEOPLE, clean, same, workbook
from tests.files.test_properties import SAMPLES, WORDS, damaged

pytestmark = pytest.mark.filterwarnings("error::pandas_oldage.OldAgeWarning")

ROLES = {
    "age": LABELS.split("|"),
    "deaths female": DEATHS["female"],
    "deaths male": DEATHS["male"],
    "population female": PEOPLE["female"],
    "population male": PEOPLE["male"],
    "ignore": [7, "x", 2020, 0.5],
}
CELL_WORDS = [word for word in WORDS if word not in ('"', "=1+1", "inf", "1e999", "nan")]


@pytest.mark.parametrize("seed", range(30))
def test_a_table_among_any_other_cells(tmp_path, seed):
    rng = random.Random(seed)
    roles = rng.sample(list(ROLES), len(ROLES))
    left, top = rng.randrange(3), rng.randrange(4)

    def junk(size):
        return rng.choices(CELL_WORDS, k=size)

    rows = [["?", "?", *junk(7)] for _ in range(top)]
    rows += [[*junk(left), *(str(ROLES[role][i]) for role in roles), *junk(2)] for i in range(4)]
    text = "\n".join(map("|".join, [*rows, junk(9), junk(9), junk(9)]))
    path = tmp_path / "table"
    if seed % 2:
        workbook(path, {"a": text})
    else:
        path.write_text(text, "utf-8")
    table = oa.read_table(
        path,
        cells=f"{'ABC'[left]}{top + 1}:{'FGH'[left]}{top + 4}",
        header=0,
        columns=dict(enumerate(roles, left + 1)),
    )
    same(table, clean())


GREEK = "Πίνακας 1\nΗλικία;Θάνατοι;;Πληθυσμός;\n;Α;Θ;Α;Θ\n{x};{dm};{df};{pm};{pf}"  # noqa: RUF001
SEXES = {"Α": "male", "Θ": "female"}  # noqa: RUF001
MEASURES = {"Θάνατοι": "deaths", "Πληθυσμός": "population"}
BY_LETTER = {"B": "deaths male", "C": "deaths f", "D": "population m", "E": "population female"}


@pytest.mark.parametrize(
    "options",
    [
        {"header": [2, 3], "columns": {"A": "age", **BY_LETTER}},
        {"header": 3, "columns": BY_LETTER},
        {"columns": {1: "age", **BY_LETTER}},
        {"cells": "4:7", "columns": {1: "age", **BY_LETTER}},
        {"columns": {"Ηλικία": "age", "B:C": "deaths", "D:E": "population"}, "labels": SEXES},
        {"columns": {"Ηλικία": "age", **MEASURES}, "labels": SEXES},
        {"labels": {"Ηλικία": "age", **SEXES, **MEASURES}},
    ],
)
def test_a_language_that_is_not_known(save, options):
    same(oa.read_table(save(GREEK), **options), clean())


def test_the_same_on_the_command_line(save, capsys):
    columns = "1=age,B=deaths male,C=deaths female,D:E=ignore"
    assert main(["tidy", str(save(GREEK)), "--header", "2,3", "--columns", columns]) == 0
    assert capsys.readouterr().out.splitlines()[1] == "female,70,False,910.0"


def test_a_role_overrules_a_heading_that_says_otherwise(save):
    path = save("Age,Population,Year,Deaths\n{age},{df},{pf},1")
    table = oa.read_table(path, columns={2: "deaths", 3: "population", 4: "ignore"})
    same(table, clean(sexes=["female"]).drop(columns="sex"))


def test_codes_are_relabelled_but_counts_with_the_same_digits_are_not(save):
    path = save("Sex,Age,Deaths\n0,17,999\n0,18,18\n0,999,1017\n1,17,0\n1,18,17\n1,999,17")
    labels = {0: "female", 999: "total", "age:17": "80-84", "age:18": "85+"}
    assert oa.read_table(path, labels=labels).to_numpy().tolist() == [
        ["female", 80, False, 999],
        ["female", 85, True, 18],
        ["male", 80, False, 0],
        ["male", 85, True, 17],
    ]


def test_numbered_columns_become_ages(save):
    path = save("Sex,P1,P2,P3\nF,60,40,20\nM,30,20,10")
    labels = {"P1": "total", "P2": "70-79", "P3": "80+"}
    table = oa.read_table(path, header=1, labels=labels, values="population")
    assert table.exposure.tolist() == [40, 20, 20, 10]


def test_rows_sections_and_sheets_are_ignored_by_name(save, tmp_path):
    merged = save("Area,Age,Deaths\nA,70-74,1\n,75+,2\nB,70-74,3\n,75+,4")
    parts = save("Age,Deaths\nA\n70-74,1\n75+,2\nB\n70-74,3\n75+,4")
    sheets = {"A": "Age|Deaths\n70-74|1\n75+|2", "B": "Age|Deaths\n70-74|3\n75+|4"}
    for path in (merged, parts, workbook(tmp_path / "a.xlsx", sheets)):
        assert oa.read_table(path, labels={"A": "ignore"}).deaths.tolist() == [3, 4]


def test_a_stated_key_is_kept_and_named(save):
    path = save("Source,Age,Deaths\n0.5,70-74,1\n0.5,75+,2")
    assert oa.read_table(path, columns={1: "key dose"}).dose.tolist() == [0.5, 0.5]


def test_a_range_keeps_the_unit_in_the_title_above_it(save):
    path = save("In thousands\nAge,Population\n70-74,1.5\n75+,2\nAge,Population\n70+,9")
    assert oa.read_table(path, cells="A2:B4").exposure.tolist() == [1500, 2000]


def test_ages_without_deaths_that_a_register_skips(save):
    path = save("Area,Age,Deaths\nA,70,1\nA,75,2\nA,80,3\nA,85,4\nB,75,5\nB,85,6\nB,90,7")
    assert oa.read_table(path, absent="zero").deaths.tolist() == [1, 2, 3, 4, 0, 5, 0, 6, 7]
    path = save("Area,Age,Deaths\nA,70-74,1\nA,75-79,2\nA,80+,3\nB,75-79,5")
    assert oa.read_table(path, absent="zero").deaths.tolist() == [1, 2, 3, 0, 5, 0]


@pytest.mark.parametrize(
    "option",
    [
        *({"cells": "B"}, {"cells": "C3:A1"}, {"cells": "A90:B99"}, {"header": -1}, {"header": 99}),
        *({"columns": ["age"]}, {"columns": {9: "deaths"}}, {"columns": {2: "births"}}),
        *({"columns": {1: "deaths"}}, {"labels": "x"}, {"absent": "missing"}),
    ],
    ids=str,
)
def test_a_statement_that_cannot_hold_is_named(save, option):
    with pytest.raises(oa.OldAgeError, match=f"{next(iter(option))}="):
        oa.read_table(save("Age,Deaths\n{age},{df}"), **option)


def test_a_label_that_is_nowhere_is_named(save):
    with pytest.warns(oa.OldAgeWarning, match="'Infnat', which changed nothing"):
        oa.read_table(save("Age,Deaths\n{age},{df}"), labels={"Infnat": "0"})


REFUSED = [
    "Age,Deaths,Deaths\n70,1,2\n75,2,3",
    "Age,Year,Year,Deaths\n70,2000,2001,1\n75,2000,2001,2",
    'Age,Deaths\n"Babies, all",1\n1-4,2\n5+,3',
    "Age,Deaths\n70,1\n75,2\n80,3\n999,6",
    "Sex,Age,Deaths\nX,70+,1\nF,70+,2",
    "Year,Age,Deaths\n2020,70+,1\nQ3,70+,2",
    "Age,Deaths\n70,1\n75,n.d.",
    "Age;Deaths\n70;1.234\n71;2.345",
    "Age,Value\n70,1\n75,2",
    "Age,Deaths\n70,1,234\n75,20",
    "Age,Deaths,Population\n70,1,10\n75,2",
    "In thousands\nAge,Deaths,Population\n70,1,10\n75,2,20",
    "Age,Deaths\n70-74,1\n80-84,2\n85+,3",
    "Age,qx\n70,52\n71,61",
    "Age,Deaths\n0-6 days,3\n1-4,2\n5+,9",
    "Age,Deaths\n70,1\n75,2\n\nSource: a,1,2\nSource: b,3,4\nSource: c,5,6",
]
_VALUE = r"\{.*?\}(?=[ .,;]|$)|'[^']*'|\d+(?:\.\d+)?"
_CURE = re.compile(rf"\b({'|'.join(inspect.signature(oa.read_table).parameters)})=({_VALUE})")


def refusal(path, **options):
    try:
        with warnings.catch_warnings(action="ignore", category=oa.OldAgeWarning):
            assert len(oa.read_table(path, **options))
    except oa.OldAgeError as error:
        return str(error)
    return ""


def cures(message):
    found = [(name, ast.literal_eval(value)) for name, value in _CURE.findall(message)]
    # Of two decimal marks in one file, either option only shows the lines with the other.
    return [] if "mixes decimal" in message else found


@pytest.mark.parametrize("text", REFUSED)
def test_each_refusal_has_a_cure_in_python_and_in_the_shell(save, capsys, text):
    message = refusal(path := save(text))
    assert cures(message), message
    for name, value in cures(message):
        assert refusal(path, **{name: value}) != message
    assert main(["tidy", str(path)]) == 2
    error = capsys.readouterr().err.splitlines()[-1]
    names = "|".join({name.replace("_", "-") for name, _ in cures(message)})
    flags = re.findall(rf"--(?:{names}) (?:'[^']*'|\S*[=:\d]\S*\w|zero|deaths|\d+|,|\.)", error)
    assert flags, error
    for flag in flags:
        main(["tidy", str(path), *shlex.split(flag)])
        assert error not in capsys.readouterr().err


@pytest.mark.parametrize("seed", [10, 11])
def test_the_cures_for_damaged_files_get_past_their_errors(save, seed):
    rng, tried = random.Random(seed), 0
    for sample in SAMPLES[2:]:
        message = refusal(path := save((text := damaged(sample, rng)).encode()))
        for name, value in cures(message):
            tried += 1
            assert refusal(path, **{name: value}) != message, text
    assert tried > 5


def test_any_statement_gives_a_table_or_a_clear_error(save):
    rng = random.Random(0)
    roles = [*ROLES, "key", "sex", "year", "qx", "n", "open", "deaths 2020 North"]
    for sample in SAMPLES:
        choices = {
            "cells": rng.choice(["2:9", "B1:D", "A:B", "C3:C4"]),
            "header": rng.choice([0, 1, 2, [1, 3]]),
            "columns": {rng.randint(1, 4): rng.choice(roles) for _ in range(3)},
            "labels": {rng.choice(WORDS): rng.choice([*WORDS, "ignore"]) for _ in range(9)},
            "absent": "zero",
        }
        options = dict(rng.sample(list(choices.items()), 2))
        assert len(refusal(save(sample.encode()), **options)) < 5000
