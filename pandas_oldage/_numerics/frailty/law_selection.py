"""The choice among the five laws (Andreev and Bourbeau 2006, "Model Fit")."""

from collections.abc import Mapping

import numpy as np

from ..arrays import Floats, Ints
from ..laws import (
    FAMILY,
    AalenHougaard,
    AalenHougaardLimit,
    GammaGompertz,
    Gompertz,
    Kannisto,
    Law,
)

_SIMPLER: dict[type[Law], tuple[type[Law], type[Law]]] = {
    AalenHougaard: (GammaGompertz, AalenHougaardLimit),
    GammaGompertz: (Kannisto, Gompertz),
}


def choose_law(loglik: Mapping[type[Law], Floats], significance: float) -> Ints:
    """Positions in `FAMILY`: likelihood ratio tests down each branch, and AIC between branches."""
    from scipy.special import chdtri

    critical = chdtri(1, significance) / 2

    def descend(law: type[Law]) -> tuple[Ints, Floats]:
        choice = np.full(loglik[law].shape, list(FAMILY).index(law.name))
        rival = np.full(choice.shape, np.inf)
        for simpler in _SIMPLER.get(law, ()):
            winner, aic = descend(simpler)
            takes = (loglik[law] - loglik[simpler] <= critical) & (aic < rival)
            choice, rival = np.where(takes, winner, choice), np.where(takes, aic, rival)
        return choice, np.where(np.isinf(rival), 2 * (len(law._parameters()) - loglik[law]), rival)

    return descend(AalenHougaard)[0]
