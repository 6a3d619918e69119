"""Any text gives a table or an OldAgeError, and a table that is read has the file's numbers."""

import contextlib
import random

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import pandas_oldage as oa
from pandas_oldage._labels.parsing.ages import MAX_AGE, TOTAL, UNKNOWN, parse_age
from tests.files.offices import TEXT
from tests.files.samples import HLD, HMD, clean, expand, workbook

pytestmark = pytest.mark.filterwarnings("ignore::pandas_oldage.OldAgeWarning")

WORDS = [
    *("age", "Age", "deaths", "population", "sex", "year", "n", "open", "mx", "qx", "lx", "ex"),
    *("Male", "Female", "Total", "Unknown", "Value", "status", "ok", "pop1", "pop2", "date1"),
    *("0", "1", "2", "80", "85+", "80-84", "<1", "5-Sep", "over 85", "99999", "2020", "1924-"),
    *("1,5", "1.234", "-1", "1e999", "inf", "nan", "-", ".", ":", "", "", '"', "%", "²", "٣"),
    *("age_to", "unit", "thousands", "per 1000", "31.02.2020", "Open-ended age class", "=1+1"),
]
LABEL_PARTS = [*WORDS, " ", "+", "to", "years", "and over", "under", "Y_", "[", "]", "(a)", "*"]


def survives(read, *arguments):
    try:
        table = read(*arguments)
    except oa.OldAgeError as error:
        message = str(error)
    else:
        return isinstance(table, pd.DataFrame) and len(table) > 0
    return 10 < len(message) < 5000


def damaged(text, rng):
    """The text with a few cells, rows or characters changed."""
    mark = max(",;\t| ", key=lambda mark: text.count(mark) * (0.1 if mark == " " else 1))
    rows = [line.split(mark) for line in text.split("\n")]
    for _ in range(rng.choice([1, 1, 2, 5])):
        row = rng.choice(rows)
        i, word, kind = rng.randrange(len(row)), rng.choice(WORDS), rng.randrange(8)
        if kind < 2:
            row[i] = word
        elif kind == 2:
            row.insert(i, word)
        elif kind == 3:
            rows.insert(rng.randrange(len(rows)), rng.choice([list(row), [word]]))
        elif kind == 4:
            rows = rows[: rng.randrange(len(rows)) + 1]
        elif kind == 5:
            rows = [other for other in rows if other is not row] or rows
        elif kind == 6:
            rows = [
                other if other is row else [*other[:i], word, *other[i + 1 :]] for other in rows
            ]
        else:
            rng.choice(rows[:2])[0 if len(rows) < 2 else -1] = word
    return "\n".join(mark.join(row) for row in rows)


SAMPLES = [HMD, HLD, *(expand(style.template, style.labels) for style in TEXT.values())]


@pytest.fixture(scope="module")
def path(tmp_path_factory):
    return tmp_path_factory.mktemp("any") / "file"


@settings(max_examples=500)
@given(st.text() | st.lists(st.sampled_from(LABEL_PARTS), max_size=5).map("".join))
def test_any_age_label(label):
    low, high = parse_age(label) or (0, 1)
    assert 0 <= low <= MAX_AGE or low in (TOTAL, UNKNOWN)
    assert low < high <= 255


@settings(max_examples=100)
@given(st.lists(st.tuples(*[st.sampled_from(WORDS) | st.text(max_size=6)] * 4), max_size=4))
def test_any_labels_in_a_frame(rows):
    frame = pd.DataFrame(rows, columns=["year", "sex", "age", "deaths"], dtype=object)
    for names in (["age", "deaths"], ["year", "age", "deaths"], list(frame)):
        assert survives(frame[names].oldage.tidy)


@settings(max_examples=100)
@given(
    st.sampled_from(
        [
            b"",
            b"age,deaths\n",
            b"PK\x03\x04",
            b"PAR1",
            b"\x1f\x8b",
            b"\xff\xfe",
            b"RDX3\n",
            b"<stata_dta>",
            b"CHARSET=",
        ]
    ),
    st.binary() | st.text().map(str.encode),
)
def test_any_bytes(path, start, data):
    path.write_bytes(start + data)
    for read in (oa.read_table, oa.read_hmd, oa.read_hld):
        assert survives(read, path)


@pytest.mark.parametrize("seed", range(3))
def test_damaged_files(path, seed):
    rng = random.Random(seed)
    for sample in SAMPLES:
        path.write_text(text := damaged(sample, rng), "utf-8")
        assert survives(oa.read_table, path), text


def test_workbooks_of_any_words(path):
    rng = random.Random(0)
    for _ in range(20):
        rows = ["|".join(rng.choices(WORDS, k=rng.randint(1, 4))) for _ in range(4)]
        assert survives(oa.read_table, workbook(path, {"a": "\n".join(["age|deaths", *rows])}))


@settings(max_examples=60)
@given(
    st.lists(st.integers(0, 10**8), min_size=8, max_size=8),
    st.sampled_from([0, 1, 2, 3]),
    st.sampled_from([",", ";", "\t"]),
    st.sampled_from([(".", ""), (".", ","), (",", ""), (",", "."), (",", " "), (".", "'")]),
)
def test_numbers_are_read_right_or_refused(path, whole, places, separator, marks):
    numbers = np.array(whole) / 10**places
    cells = [f"{x:,.{places}f}".translate({46: marks[0], 44: marks[1]}) for x in numbers]
    clean(["deaths"]).assign(deaths=cells).to_csv(path, sep=separator, index=False)
    np.testing.assert_allclose(oa.read_table(path, decimal=marks[0]).deaths, numbers)
    # A file with commas between its cells is taken to have decimal points.
    if separator != "," or marks[0] == ".":
        with contextlib.suppress(oa.OldAgeError):
            np.testing.assert_allclose(oa.read_table(path).deaths, numbers)
