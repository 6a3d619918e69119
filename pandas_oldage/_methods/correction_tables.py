"""The stored form of fitted corrections: a row for each model and term, a column for each age."""

from collections.abc import Mapping, Sequence

import numpy as np
import pandas as pd

from .._errors import OldAgeError
from .._numerics.quadratic_model import Correction
from .._wording import option
from .coefficients import ages_of, at_age, checked, cure

_BY_FEATURE = ("low", "high", "centre", "scale")
_SINGLE = ("constant", "least", "most")


def _terms(correction: Correction) -> dict[str, float]:
    names = correction.features
    terms = {"constant": correction.constant} | dict(zip(names, correction.linear, strict=True))
    for i, j in zip(*np.nonzero(correction.products), strict=True):
        terms[f"{names[i]}*{names[j]}"] = correction.products[i, j]
    for part in _BY_FEATURE:
        terms |= {f"{part}({n})": v for n, v in zip(names, getattr(correction, part), strict=True)}
    return terms | {"least": correction.least, "most": correction.most}


def to_table(corrections: Mapping[str, Mapping[int, Correction]]) -> pd.DataFrame:
    """From corrections by model and open age."""
    parts = {
        model: pd.DataFrame({str(age): _terms(c) for age, c in by_age.items()})
        for model, by_age in corrections.items()
    }
    return pd.concat(parts, names=["model", "term"]).fillna(0.0).reset_index()


def _correction(model: str, features: Sequence[str], terms: Mapping[str, float]) -> Correction:
    names = [name for name in features if name in terms]
    wanted = {*_SINGLE, *names, *(f"{part}({name})" for part in _BY_FEATURE for name in names)}
    products = [[f"{first}*{second}" for second in names] for first in names]
    if wrong := (wanted - terms.keys()) | (terms.keys() - wanted.union(*products)):
        raise OldAgeError(
            f"In the model '{model}', {option('coefficients')} lacks or should not have the term "
            f"'{min(map(str, wrong))}'. {cure('calibrated')}"
        )
    low, high, centre, scale = (np.array([terms[f"{p}({n})"] for n in names]) for p in _BY_FEATURE)
    constant, least, most = (terms[name] for name in _SINGLE)
    linear = np.array([terms[name] for name in names])
    matrix = np.array([[terms.get(term, 0.0) for term in row] for row in products])
    return Correction(names, low, high, centre, scale, constant, linear, matrix, least, most)


class Corrections:
    """A method's checked table, which gives each model at any open age in its range."""

    def __init__(self, method: str, features: Mapping[str, Sequence[str]], table: object) -> None:
        self._method, self._features = method, features
        self._table = checked(table, ["model", "term"], method)
        if unknown := set(self._table.index.unique("model")) - features.keys():
            raise OldAgeError(f"{option('coefficients')} has the unknown model {unknown.pop()!r}.")
        self.ages = range(min(ages_of(self._table)), max(ages_of(self._table)) + 1)
        self._by_age: dict[int, dict[str, Correction]] = {}

    def at(self, open_age: int) -> Mapping[str, Correction]:
        if open_age not in self._by_age:
            terms: dict[str, dict[str, float]] = {}
            for (model, term), value in at_age(self._table, open_age, f"'{self._method}'").items():
                terms.setdefault(model, {})[term] = value
            self._by_age[open_age] = {m: _correction(m, self._features[m], terms[m]) for m in terms}
        return self._by_age[open_age]
