"""The README's figures are those of the validation pages."""

from tests.support import ROOT


def rows(path):
    lines = (ROOT / path).read_text("utf-8").splitlines()
    return [[cell.strip() for cell in line.split("|")[1:-1]] for line in lines if line[:2] == "| "]


README = rows("README.md")


def test_the_field_trial():
    quoted = [row for row in README if len(row) == 6][1:]
    assert quoted == [row[:6] for row in rows("docs/validation/correct.md") if len(row) == 8][1:]
    assert len(quoted) == 5


def test_clean_data():
    measured, data = {}, None
    for row in rows("docs/validation/accuracy.md"):
        if len(row) == 5:
            data = row[0] or data
            measured.setdefault((data, row[1].strip("*`")), row[3])
        elif "following the cohorts" in row[0]:
            measured["Two censuses, through `from_censuses`", "calibrated"] = row[2]
    start = README.index(["Clean data at hand", "Error at 75"]) + 1
    for data, error in README[start : start + 3]:
        assert error == f"{float(measured[data, 'calibrated']):.2f}"
    classical = float(measured["One date", "classical"])
    assert f"{classical:.2f} years" in (ROOT / "README.md").read_text("utf-8")
