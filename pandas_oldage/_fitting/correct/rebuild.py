"""Rebuilding the networks that ship with the package."""

from collections.abc import Collection, Mapping
from pathlib import Path
from typing import NamedTuple

import numpy as np
import pandas as pd

from ..._methods.correct.models import SETTINGS, as_tables
from ..._numerics.arrays import Floats, Ints
from ..._numerics.correct.faults import Model
from ..._output.tables import whole_file
from . import faults, training
from .examples import Examples, Kinds, examples
from .populations import Panel

FOLDER = Path(__file__).parents[2] / "coefficients" / "correct"
FOLDS = 6
"""Each network is fitted without one of so many parts of the countries, and can be scored on it."""


class Size(NamedTuple):
    """Examples are drawn in `parts`. `widths` are the units of each layer."""

    parts: int
    part_size: int
    widths: tuple[int, ...]
    steps: int


SIZES = {
    "estimated": Size(3, 250_000, (96, 96, 96), 10000),
    "complete": Size(3, 250_000, (96, 96, 96), 10000),
    "one_date": Size(1, 400_000, (64, 64, 64), 7000),
    "rates": Size(1, 200_000, (40, 40, 40), 4000),
}
_RARE = 0.0005


def fold_of(country: Ints) -> Ints:
    """The network that is fitted without a country, from its place in `Panel.countries`."""
    return country % FOLDS


def examples_for(panel: Panel, setting: str, kinds: Kinds) -> tuple[list[str], Examples]:
    """The names of a setting's indicators, and all its examples."""
    size = SIZES[setting]
    parts = [examples(panel, setting, kinds, size.part_size, i + 1) for i in range(size.parts)]
    return parts[0][0], Examples.joined([found for _, found in parts])


def fit_model(
    names: list[str], found: Examples, setting: str, folds: Collection[int] = range(FOLDS)
) -> Model:
    """A network for each of the `folds`."""
    _, _, widths, steps = SIZES[setting]
    scaling = training.scaling(names, found)
    z = np.arcsinh((found.indicators - scaling.centre) / scaling.spread, dtype=np.float32)
    members = []
    for fold in folds:
        rows = (fold_of(found.countries) != fold).all(axis=1)
        members.append(training.fit(z[rows], found.select(rows), widths, steps, seed=fold))
    return Model(scaling, np.quantile(z[:100_000], [_RARE, 1 - _RARE], axis=0), members)


def save(setting: str, model: Model) -> None:
    """Write a setting's three tables."""
    FOLDER.mkdir(exist_ok=True)
    for part, table in as_tables(model).items():
        with whole_file(FOLDER / f"{setting}_{part}.csv") as path:
            table.to_csv(path, index=False, float_format="%.4g", lineterminator="\n")
    print(f"correct/{setting}: {len(model.members)} networks", flush=True)


def read_matrices(folder: Path) -> Mapping[str, Floats]:
    """The matrices of true by stated age of Schmertmann, Queiroz and Gonzaga (2024)."""
    return {
        name: pd.read_csv(folder / f"misreporting_matrix_{name}.csv", index_col=0).to_numpy()
        for name in ("bhat", "palloni", "preston")
    }


def rebuild(panel: Panel, matrices: Mapping[str, Floats]) -> None:
    """Simulate, fit and save each setting in turn."""
    kinds = faults.KINDS | faults.measured_kinds(matrices)
    for setting in SETTINGS:
        save(setting, fit_model(*examples_for(panel, setting, kinds), setting))
