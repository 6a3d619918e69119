"""The canonical column names, and the spellings that are recognised as them."""

import re
import unicodedata
from collections.abc import Hashable, Iterable, Mapping

from ..._errors import OldAgeError, listing
from ..._wording import column, option

# Compared without case, accents, spaces and punctuation. Earlier spellings win.
SPELLINGS = {
    "age": "age ages agegroup agegroups agegrp ageclass ageband ageinterval ageyears ageinyears "
    "agelabel agegrpstart agestart startage agelower x edad idade",
    "open": "open openinterval isopen opengroup openended",
    "n": "n ageint agegrpspan agespan width",
    "year": "year years calendaryear yr period timeperiod time date ano anio annee",
    "sex": "sex gender sexo sexe",
    "deaths": "deaths death deathcount deathcounts numberofdeaths ndeaths totaldeaths ndx "
    "defunciones obitos deces",
    "exposure": "exposure exposures exposuretorisk personyears py midyearpopulation population "
    "populations pop popn persons nx nnx nkx poblacion populacao",
    "at_risk": "atrisk",
    "migrants": "migrants netmigrants netmigration netimmigrants",
    "mx": "mx nmx deathrate deathrates mortalityrate mortalityrates centraldeathrate asdr rate "
    "rates mortality",
    "qx": "qx nqx",
    "ax": "ax nax",
}
# In these the case carries the meaning. Compared without brackets.
SYMBOLS = {
    "lx": "lx",
    "Lx": "Lx",
    "nLx": "Lx",
    "dx": "dx",
    "ndx": "dx",
    "Tx": "Tx",
    "ex": "ex",
}
_COUNT_SYMBOLS = {"Dx": "deaths", "Ex": "exposure"}

COUNTS = ("deaths", "exposure")
GROWTH = ("growth_rate", "growth_span")
CENSUSES = ("exposure", *GROWTH)
SUMMED = (*COUNTS, "migrants")
"""What adds up over ages. `at_risk` counts those who reach the first age of a group."""
MEASURES = (*SUMMED, "at_risk", "mx", "qx", "ax", "lx", "dx", "Lx", "Tx", "ex", *GROWTH)
BOUNDS = ("ex_lower", "ex_upper")
INPUTS = (*MEASURES, *BOUNDS)
ROLES = ("age", "open", "n", "year", "sex", *MEASURES)


def simplify(name: object) -> str:
    """A name without case, accents, spaces and punctuation."""
    return re.sub(r"[\W_]", "", unicodedata.normalize("NFKD", str(name)).lower())


_FOOTNOTE = re.compile(
    r"(?<=.)(?:⁽?[¹²³⁰⁴-⁹ᵃᵇᶜᵈᵉᵖʳ]{1,3}[⁾)]?|\*{1,3}|[†‡]"
    r"| \([a-w1-9]\)| ?\[(?:note )?[a-w1-9]\d?\])$"
)


def without_footnote(text: str) -> str:
    """Text without a closing mark such as ¹, * or (a)."""
    return _FOOTNOTE.sub("", text).rstrip()


_LOOKUP = {
    spelling: (role, rank)
    for role, spellings in SPELLINGS.items()
    for rank, spelling in enumerate(spellings.split())
}


def guess_role(name: Hashable, is_life_table: bool = False) -> tuple[str, int] | None:
    """The canonical name for a spelling, and its rank among that name's spellings."""
    if name in ROLES:
        return str(name), -1
    symbol = re.sub(r"[\s()_]", "", str(name))
    if symbol in SYMBOLS:
        return SYMBOLS[symbol], 0
    if symbol in _COUNT_SYMBOLS and not is_life_table:
        return _COUNT_SYMBOLS[symbol], 0
    return _LOOKUP.get(simplify(name))


def measure_named(name: Hashable) -> str:
    """What a lone Series or DataArray holds: rates, unless its name says otherwise."""
    guess = guess_role(name)
    return guess[0] if guess and guess[0] in MEASURES else "mx"


def recognise(
    names: Iterable[Hashable], mapping: Mapping[str, Hashable] | None = None
) -> dict[str, Hashable]:
    """For each canonical name, the user's column that holds it. `mapping` takes precedence."""
    names, mapping = list(names), dict(mapping or {})
    absent = [option(role, name) for role, name in mapping.items() if name not in names]
    if absent:
        raise OldAgeError(f"No such column: {', '.join(absent)}. There are {listing(names)}.")
    if len(set(mapping.values())) < len(mapping):
        raise OldAgeError(f"One column is given two meanings: {mapping}.")
    is_life_table = any(simplify(name) == "lx" for name in names)
    found: dict[str, list[tuple[int, Hashable]]] = {}
    for name in names:
        guess = guess_role(name, is_life_table)
        if guess and guess[0] not in mapping and name not in mapping.values():
            found.setdefault(guess[0], []).append((guess[1], name))
    for role, candidates in found.items():
        best = min(rank for rank, _ in candidates)
        rivals = [name for rank, name in candidates if rank == best]
        if len(rivals) > 1:
            raise OldAgeError(
                f"The columns {listing([repr(name) for name in rivals])} could each be '{role}'. "
                f"Choose one with {column(role)}."
            )
        mapping[role] = rivals[0]
    return mapping
