"""The stored form of the networks: three CSV files for each kind of data."""

from functools import cache

import numpy as np
import pandas as pd

from ..._numerics.correct.faults import Model
from ..._numerics.correct.network import OUTPUTS, Scaling
from ..coefficients import shipped

SETTINGS = ("estimated", "complete", "one_date", "rates")
"""Two dates with the completeness of deaths unknown or known, counts at one date, rates alone."""


def as_tables(model: Model) -> dict[str, pd.DataFrame]:
    """A row for each indicator, and a row for each input of each layer of each network."""
    names, centre, spread = model.scaling
    limits = {"lowest_z": model.limits[0], "highest_z": model.limits[1]}
    hidden, outputs = [], []
    for network, layers in enumerate(model.members, 1):
        inputs = list(names)
        for layer, weights in enumerate(layers[:-1], 1):
            units = [f"unit_{i + 1}" for i in range(weights.shape[1])]
            keys = {"network": network, "layer": layer, "input": [*inputs, "constant"]}
            hidden.append(pd.DataFrame(keys).join(pd.DataFrame(weights, columns=units)))
            inputs = units
        keys = {"network": network, "input": [*names, *inputs, "constant"]}
        outputs.append(pd.DataFrame(keys).join(pd.DataFrame(layers[-1], columns=OUTPUTS)))
    return {
        "indicators": pd.DataFrame(
            {"indicator": names, "centre": centre, "spread": spread} | limits
        ),
        "hidden": pd.concat(hidden),
        "outputs": pd.concat(outputs),
    }


@cache
def shipped_model(setting: str) -> Model:
    """The networks that come with the package."""
    table, hidden, outputs = (
        shipped(f"correct/{setting}_{part}") for part in ("indicators", "hidden", "outputs")
    )
    members = [
        [
            *(rows.iloc[:, 3:].to_numpy() for _, rows in layers.groupby("layer")),
            outputs.loc[outputs["network"] == network, list(OUTPUTS)].to_numpy(),
        ]
        for network, layers in hidden.groupby("network")
    ]
    centre, spread, *limits = table.iloc[:, 1:].to_numpy().T
    return Model(Scaling(table["indicator"].tolist(), centre, spread), np.stack(limits), members)
