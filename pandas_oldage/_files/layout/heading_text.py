"""What a column's heading or a title says: which number, for whom, when, and in what unit."""

import re
import unicodedata
from collections.abc import Iterable
from functools import lru_cache
from typing import NamedTuple

from ..._labels.parsing.columns import MEASURES, simplify, without_footnote
from ..._labels.parsing.sexes import SEX_WORDS
from ..._labels.parsing.years import WRITTEN_DATE
from ..._numerics.arrays import SEXES, TOTAL
from .vocabulary import FILLERS, LIFE_TABLE_PHRASES, TOPICS, YEAR_START, role_of

RATES = ("mx", "qx")
RESIDENCES = {"urban", "rural"}

_YEAR = re.compile(
    rf"(?<!\d)(?:{WRITTEN_DATE.pattern}|"
    r"(?:\b[xy])?(?:1[5-9]|2[01])\d\d(?:-\d\d-\d\d| ?[-–/] ?(?:\d{4}|\d\d)|[-+]$)?)(?!\d)",
    re.IGNORECASE,
)
_PER = re.compile(
    r"(?:\b(?:per|por|pour|je):?|/) ?(?:(1(?:[ ,.]?0){2,6})(?!\d)|(thousand|mille?|100k)\b)"
    r"(?: (?:population|persons?|people|inhabitants|person-years))?|(‰)|^(10{3,5}) ?(?=n?[mq]\(?x)",
    re.IGNORECASE,
)
_MULTIPLE = re.compile(
    r"\b(?:thousands?|ths|miles de|en miles|milliers|tausend|migliaia|milhares|тыс|тысяч|"
    r"(?P<million>millions?)|(?P<lakh>in lakhs?)|(?P<hundred>in hundreds(?! of)))\b"
    r"|(?<=ci[oó]n )\(miles\)|(?P<hundreds>\(hundreds\))"
    r"|['’]000s?\b|\(000s?\)|^000s?$|千人|\(1,?000人\)"
    r"|(?:\bin|\bx|×|\() ?1[ ,.]?000s?\b(?![ ,.]?\d)",
    re.IGNORECASE,
)
_NARROW = {code: code - 0xFEE0 for code in range(0xFF01, 0xFF5F)} | {0x3000: None}
_MULTIPLES = {"million": 1e6, "lakh": 1e5, "hundred": 1e2, "hundreds": 1e2, None: 1e3}
_WORD = re.compile(r"%|[^\W_]+")
_DERIVED = re.compile(
    r"%|\b(?:percent\w*|pct|share|ratio|proportion|ci|se|sd|m e|moe|margin|variance|cv|"
    r"lower|upper|error|change|density|"
    r"adjusted|standardi[sz]ed|flag|code|footnotes?|id|growth|expectancy|probabilit\w+|cumulative|pourcentage|porcentaje|percentual|prozent|anteil)\b|割合|比",
    re.IGNORECASE,
)
_AND = {"and", "und", "et", "y", "e", "en", "och"}
_NOTED_YEAR = re.compile(
    r"((?:1[5-9]|2[01])\d\d) ?(?: \d\)?|\d\)|[per]"
    r"|\(?(?:provisional|prelim|revised|estim|final|proj)[a-z ]*\)?)",
    re.I,
)
_RATE = re.compile(r"\b(?:death|mortality) rates?\b|\bmx\b")
_NO_SEX = re.compile(r"\b(?:man|manner|malé|fem|(?:ex|in)clud.*)\b", re.IGNORECASE)


class Heading(NamedTuple):
    """The parts of a heading. Each is empty if the heading does not give it."""

    measure: str = ""
    sex: str = ""
    year: str = ""
    rest: str = ""
    """The words that are none of these."""
    unit: float | None = None
    per: float | None = None


@lru_cache(maxsize=1024)
def plain_words(text: str) -> str:
    """Lower-case words without accents, split at underscores, digits and inner capitals."""
    text = "".join(c for c in unicodedata.normalize("NFKD", text) if not unicodedata.combining(c))
    return " ".join(_words(text)).lower()


def _words(text: str) -> list[str]:
    spaced = re.sub(r"(?<=[a-z]{2})(?=[A-Z])|(?<=[A-Za-z]{3})(?=\d{4})", " ", text)
    return _WORD.findall(spaced)


def plain_year(text: str) -> str:
    """A year without its footnote or status, as in "2003 1" or "2021 (provisional)"."""
    return match[1] if (match := _NOTED_YEAR.fullmatch(text)) else text


def rate_base(text: str) -> float | None:
    """The 1,000 of "deaths per 1,000"."""
    if not (match := _PER.search(text)):
        return None
    if digits := match[1] or match[4]:
        return float(re.sub(r"\D", "", digits))
    return 100_000.0 if (match[2] or "").lower() == "100k" else 1000.0


@lru_cache(maxsize=1024)
def multiple(text: str) -> float | None:
    """The 1,000 of "population in thousands"."""
    match = _MULTIPLE.search(_PER.sub(" ", text).replace("_", " "))
    return _MULTIPLES[match.lastgroup] if match else None


def is_share(text: str) -> bool:
    """Whether a text speaks of percentages or ratios."""
    return bool(
        re.search(r"%|割合|\b(?:per ?cent\w*|pct?|share|ratio|proportion)\b", plain_words(text))
    )


def is_derived(text: str) -> bool:
    """Whether a text speaks of shares, ratios, bounds or codes rather than of counts and rates."""
    return bool(_DERIVED.search(plain_words(text)))


def _measure(words: list[str], is_life_table: bool) -> tuple[str, list[str]]:
    """The longest run of words that spells a measure, and the other words."""
    for size in range(min(len(words), 4), 0, -1):
        for start in range(len(words) - size + 1):
            guess = role_of(" ".join(words[start : start + size]), is_life_table)
            if guess and guess[0] in MEASURES:
                return guess[0], words[:start] + words[start + size :]
    return "", words


def _sex(words: list[str], with_total: bool) -> tuple[str, list[str]]:
    initials = sum(
        len(word) == 1 and word.isalpha() and word.lower() not in FILLERS for word in words
    )
    codes = {
        i: SEX_WORDS[simple]
        for i, word in enumerate(words)
        if (simple := simplify(word)) in SEX_WORDS
        and not simple.isdigit()
        and word.lower() not in ("manner", "malé")
        # The m of "m.e.", for margin of error, is an initial like its neighbour.
        and not (len(word) == 1 and word.isascii() and initials > 1)
    }
    named = [i for i, code in codes.items() if code != TOTAL]
    if with_total and len(named) == 2 and " ".join(words[named[0] + 1 : named[1]]) in _AND:
        others = [word for i, word in enumerate(words) if i not in codes and word not in _AND]
        return SEXES[TOTAL], others
    if len(named) > 1 or not (named or (codes and with_total)):
        return "", words
    position = named[0] if named else max(codes)
    return SEXES[codes[position]], words[:position] + words[position + 1 :]


@lru_cache(maxsize=1024)
def parse_heading(text: str, *, is_life_table: bool = False, by_sex: bool = False) -> Heading:
    """Take a heading apart. Only with `by_sex` are Total and Persons a sex."""
    text = without_footnote(text[:200])
    if not text.isascii():
        text = text.translate(_NARROW)
    text = plain_year(text)
    guess = role_of(text, is_life_table)
    if guess and guess[0] in RATES:
        return Heading(guess[0], per=100.0 if "%" in text else rate_base(text))
    is_sex = by_sex and simplify(text) in SEX_WORDS
    if guess and guess[0] in MEASURES and not (is_sex or re.search("[%‰]", text)):
        return Heading(guess[0], unit=multiple(text))
    per, unit = rate_base(text), multiple(text)
    text = _MULTIPLE.sub(" ", _PER.sub(" ", text))
    years = _YEAR.findall(text)
    words = _words(YEAR_START.sub(" ", _YEAR.sub(" ", text) if len(years) == 1 else text))
    sex = ""
    if by_sex and words and simplify(words[-1]) == "persons":
        sex, words = SEXES[TOTAL], words[:-1]
    measure, words = _measure(words, is_life_table)
    if not sex:
        sex, words = _sex(words, by_sex)
    if per and measure == "deaths":
        measure = "mx"
    if not measure and years and "census" in map(str.lower, words):
        measure = "exposure"
    skip = FILLERS | {"total", "persons"} if measure else FILLERS
    rest = " ".join(word for word in words if word.lower() not in skip)
    if rest and (spelled_out := _life_table_column(text)):
        measure, rest = spelled_out, ""
    return Heading(
        measure, sex, years[0].lstrip("XYxy") if len(years) == 1 else "", rest, unit, per
    )


def _life_table_column(text: str) -> str:
    words = plain_words(text)
    for measure, phrase in LIFE_TABLE_PHRASES.items():
        if (match := re.match(phrase, words)) and not is_derived(words[match.end() :]):
            return measure
    return ""


def topic(texts: Iterable[str]) -> str | None:
    """The one measure that titles speak of: empty if there is none, None if it is unclear."""
    text = " ".join(texts)[:5000]
    words = plain_words(_PER.sub(" ", text))
    found = {name for name, pattern in TOPICS.items() if re.search(rf"\b(?:{pattern})\b", words)}
    if found and is_derived(text):
        return None
    if _RATE.search(words) or (found == {"deaths"} and rate_base(text)):
        return "mx"
    if len(found) > 1 or re.search(r"\brates?\b", words):
        return None
    return found.pop() if found else ""


def sex_in(texts: Iterable[str]) -> str:
    """The sex that titles name, if they name just one."""
    words = plain_words(_NO_SEX.sub(" ", "\n".join(texts)[:5000])).split()
    codes = {SEX_WORDS[word] for word in words if word in SEX_WORDS and len(word) > 2} - {TOTAL}
    return SEXES[codes.pop()] if len(codes) == 1 and "both" not in words else ""
