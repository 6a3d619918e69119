"""Rebuilding the tables that ship with the package."""

from collections.abc import Callable, Sequence
from pathlib import Path

import numpy as np
import pandas as pd

from .._labels.jobs.block import Block
from .._methods.coefficients import shipped
from .._output.tables import whole_file
from . import calibration, curve_errors, errors, regression, shapes
from .reference import load

FOLDER = Path(__file__).parents[1] / "coefficients"
_FOLDS = 8


def load_countries(panel: pd.DataFrame, **given: pd.DataFrame) -> list[Block]:
    """The panel's blocks, with each country's number in `given["country_number"]`."""
    names = np.unique(panel["country"])
    numbers = pd.DataFrame({"country": names, "country_number": np.arange(names.size)})
    return load(panel[panel["age"] >= 20], None, country_number=numbers, **given)


def of_countries(blocks: Sequence[Block], chosen: Callable[[int], bool]) -> list[Block]:
    """The series of the countries whose number is chosen."""
    masks = [np.array([chosen(int(n)) for n in b.given["country_number"][:, 0]]) for b in blocks]
    return [block.select(mask) for block, mask in zip(blocks, masks, strict=True) if mask.any()]


def _save(name: str, table: pd.DataFrame, digits: int) -> None:
    with whole_file(FOLDER / f"{name}.csv") as path:
        table.to_csv(path, index=False, float_format=f"%.{digits}g", lineterminator="\n")
    shipped.cache_clear()
    print(f"{name}.csv: {len(table)} rows", flush=True)


def rebuild(panel: pd.DataFrame) -> None:
    """Fit and save each table in turn. The later ones build on the earlier, so run it afresh."""
    blocks = load_countries(panel)
    _save("regression", regression.coefficients(blocks), 7)
    cases = {age: calibration.cases(blocks, age) for age in calibration.OPEN_AGES}
    _save("calibrated", calibration.coefficients(cases.items()), 5)
    _save(
        "flexible", shapes.coefficients({a: shapes.cases(blocks, a) for a in shapes.OPEN_AGES}), 5
    )

    left_out = []
    for fold in range(_FOLDS):

        def inside(number: int, fold: int = fold) -> bool:
            return number % _FOLDS == fold

        others = of_countries(blocks, lambda number: not inside(number))
        rest = (
            (age, {s: t[t["country_number"] % _FOLDS != fold] for s, t in found.items()})
            for age, found in cases.items()
        )
        fits = {
            "regression": regression.coefficients(others, errors.OPEN_AGES),
            "calibrated": calibration.coefficients(rest),
        }
        left_out.append((of_countries(blocks, inside), fits))
    _save("errors", errors.table(blocks, left_out), 4)
    _save("curve_errors", curve_errors.table(blocks), 4)
