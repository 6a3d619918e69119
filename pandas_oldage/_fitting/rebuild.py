"""Rebuilding the tables that ship with the package."""

from collections.abc import Callable, Mapping, Sequence
from pathlib import Path

import numpy as np
import pandas as pd

from .._labels.jobs.block import Block
from .._methods.coefficients import shipped
from .._methods.estimators.situations import Situation
from .._output.tables import whole_file
from . import calibration, curve_errors, errors, regression, shapes
from .reference import joined, load

FOLDER = Path(__file__).parents[1] / "coefficients"
FOLDS = 8
_WORLD_STEP = 3


def load_countries(panel: pd.DataFrame, first: int = 0, **given: pd.DataFrame) -> list[Block]:
    """The panel's blocks, with each country's number in `given["country_number"]`."""
    names = np.unique(panel["country"])
    numbers = pd.DataFrame({"country": names, "country_number": first + np.arange(names.size)})
    return load(panel[panel["age"] >= 20], None, country_number=numbers, **given)


def load_world(world: pd.DataFrame, first: int, **given: pd.DataFrame) -> list[Block]:
    """The world panel, of which `calibrated` is fitted on every third year of each country.

    Its old-age rates come from models. In full it would outweigh the observed ones, and make the
    fit worse for them.
    """
    dates = world[["country", "year"]].drop_duplicates()
    turn = dates["year"] + np.unique(dates["country"], return_inverse=True)[1]
    used = dates.assign(used=(turn % _WORLD_STEP == 0).astype(float))
    return joined(load_countries(world, first, used=used, **given))


def of_countries(blocks: Sequence[Block], chosen: Callable[[int], bool]) -> list[Block]:
    """The series of the countries whose number is chosen."""
    masks = [np.array([chosen(int(n)) for n in b.given["country_number"][:, 0]]) for b in blocks]
    return [block.select(mask) for block, mask in zip(blocks, masks, strict=True) if mask.any()]


def _save(name: str, table: pd.DataFrame, digits: int) -> None:
    with whole_file(FOLDER / f"{name}.csv") as path:
        table.to_csv(path, index=False, float_format=f"%.{digits}g", lineterminator="\n")
    shipped.cache_clear()
    print(f"{name}.csv: {len(table)} rows", flush=True)


def of_fold(blocks: Sequence[Block], fold: int, *, inside: bool) -> list[Block]:
    """The series of every eighth country, or those of all the others."""
    return of_countries(blocks, lambda number: (number % FOLDS == fold) == inside)


def calibrated_left_out(
    blocks: Sequence[Block], cases: Mapping[int, Mapping[Situation, pd.DataFrame]]
) -> list[tuple[list[Block], pd.DataFrame]]:
    """An eighth of the countries at a time, with the corrections fitted on the others."""
    found = []
    for fold in range(FOLDS):
        rest = (
            (age, {s: t[t["country_number"] % FOLDS != fold] for s, t in own.items()})
            for age, own in cases.items()
        )
        found.append((joined(of_fold(blocks, fold, inside=True)), calibration.coefficients(rest)))
    return found


def rebuild(panel: pd.DataFrame, world: pd.DataFrame) -> None:
    """Fit and save each table in turn. The later ones build on the earlier, so run it afresh.

    Errors are measured on `panel` alone, because `world` has no Poisson noise and smooth rates.
    """
    blocks = load_countries(panel)
    _save("regression", regression.coefficients(blocks), 7)
    both = [*joined(blocks), *load_world(world, panel["country"].nunique())]
    cases = {age: calibration.cases(both, age) for age in calibration.OPEN_AGES}
    _save("calibrated", calibration.coefficients(cases.items()), 5)
    _save(
        "flexible", shapes.coefficients({a: shapes.cases(blocks, a) for a in shapes.OPEN_AGES}), 5
    )
    left_out = {
        "calibrated": calibrated_left_out(blocks, cases),
        "regression": [
            (
                of_fold(blocks, fold, inside=True),
                regression.coefficients(of_fold(blocks, fold, inside=False), errors.OPEN_AGES),
            )
            for fold in range(FOLDS)
        ],
    }
    _save("errors", errors.table(blocks, left_out), 4)
    _save("curve_errors", curve_errors.table(blocks), 4)
