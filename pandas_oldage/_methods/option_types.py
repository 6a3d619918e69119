"""The types of options, and how words typed on the command line become a value of each."""

import os
import re
from dataclasses import dataclass
from pathlib import Path
from typing import Any, Literal

from .._errors import OldAgeError
from .._wording import option

_RANGE = re.compile(r"(\d{1,3})\.\.(\d{1,3})")
_FILE_NAME = re.compile(r"\.[A-Za-z]{2,}$")
_PAIR = re.compile(r"([^=,]+)=([^=,]+)")


@dataclass(frozen=True)
class OptionType:
    """The forms that an option's value may have."""

    numbers: bool = False
    names: bool = False
    pairs: bool = False
    """A mapping, typed as `female=0.03,male=0.02`."""
    table: bool = False
    """A table, typed as the name of a file."""
    count: Literal["one", "one or several", "several", "two"] = "one"
    """Several values have commas between them, and `65..85` is a range of whole numbers."""
    noun: str = ""
    """What stands for one value in a help page, if N or NAME does not fit."""

    @property
    def placeholder(self) -> str:
        forms = {"N": self.numbers, "NAME": self.names, "FILE": self.table}
        one = self.noun or "|".join(form for form, allowed in forms.items() if allowed)
        return {"one": one, "two": f"{one},{one}"}.get(self.count, f"{one},...")

    def parse(self, name: str, text: str) -> Any:
        """The value of the option `name`. A table comes back as the `Path` of its file."""
        if self.table and (_FILE_NAME.search(text) or ("." in text and os.path.isfile(text))):
            return Path(text)
        if self.pairs and (pairs := parse_pairs(text)):
            return pairs
        if self.count == "one":
            return self._one(name, text)
        words = [word.strip() for word in text.split(",") if word.strip()]
        if self.count == "two":
            ends = tuple(self._one(name, end) for word in words for end in word.split(".."))
            return ends[0] if len(ends) == 1 else ends
        values = [value for word in words for value in self._range(word) or [self._one(name, word)]]
        return values[0] if len(values) == 1 and self.count == "one or several" else values

    def _range(self, word: str) -> range | None:
        ends = _RANGE.fullmatch(word) if self.numbers else None
        return range(int(ends[1]), int(ends[2]) + 1) if ends else None

    def _one(self, name: str, word: str) -> Any:
        value = _number_or_text(word) if self.numbers else word
        if isinstance(value, str) and not self.names:
            forms = {"a number": self.numbers, "the name of a file": self.table}
            wanted = " or ".join(form for form, allowed in forms.items() if allowed)
            raise OldAgeError(f"{option(name)} takes {wanted}, not {word!r}.")
        return value


NUMBER = OptionType(numbers=True)
NAME = OptionType(names=True)
SWITCH = OptionType()
TABLE = OptionType(table=True)
COLUMNS = OptionType(names=True, count="several", noun="COLUMN")
BY_POPULATION = OptionType(numbers=True, pairs=True, table=True)
NAME_OR_BY_POPULATION = OptionType(numbers=True, names=True, pairs=True, table=True)


def type_of(annotation: str) -> OptionType:
    """The type of an option that is not a shared one, from the text of its annotation."""
    words = set(re.findall(r"\w+", re.sub(r"Literal\[[^\]]*\]", "str", annotation))) - {"None"}
    if words == {"bool"}:
        return SWITCH
    numbers = bool(words & {"int", "float", "PerPopulation"})
    table = bool(words & {"DataFrame", "PerPopulation"})
    pairs = bool(words & {"Mapping", "dict", "PerPopulation"})
    # The keys of a mapping say nothing about a plain value.
    plain = set(re.findall(r"\w+", re.sub(r"(Mapping|dict|Series)\[[^\]]*\]", "", annotation)))
    names = bool(plain & {"str", "Literal", "Hashable", "date"}) or not (numbers or table)
    noun = "COLUMN" if "Hashable" in plain else "DATE" if "date" in plain else ""
    if table or not plain & {"Iterable", "Sequence", "Collection", "tuple", "list"}:
        return OptionType(numbers, names, pairs, table, "one", noun)
    if re.search(r"tuple\[\w+, \w+\]", annotation):
        return OptionType(numbers, names, pairs, table, "two", noun)
    outside = set(re.findall(r"\w+", re.sub(r"(?<!Union)(?<!Optional)\[[^\]]*\]", "", annotation)))
    single = outside & {"int", "float", "str", "Hashable", "Literal"}
    return OptionType(numbers, names, pairs, table, "one or several" if single else "several", noun)


def parse_pairs(text: str) -> dict[Any, Any] | None:
    """`a=1,b=2` as a mapping, or None if the text has another form."""
    found = [_PAIR.fullmatch(word.strip()) for word in text.split(",") if word.strip()]
    pairs = {_number_or_text(pair[1]): _number_or_text(pair[2]) for pair in found if pair}
    return pairs if all(found) else None


def _number_or_text(word: str) -> int | float | str:
    for kind in (int, float):
        try:
            return kind(word)
        except ValueError:
            continue
    return word.strip()
