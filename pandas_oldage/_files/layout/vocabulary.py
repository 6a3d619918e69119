"""The words of files' headings, beyond the spellings that every table may use."""

import re
from collections.abc import Hashable
from functools import lru_cache

from ..._labels.parsing.columns import guess_role, simplify, without_footnote

# ruff: noqa: RUF001
_SPELLINGS = {
    "age": "alter altersjahre altersgruppe altersgruppen altersklasse agerevolu groupedages "
    "groupedage tranchedage classedage grupodeedad gruposdeedad grupodeidade gruposdeidade "
    "faixaetaria grupoetario eta classedieta classidieta leeftijd alder wiek vek umur "
    "kelompokumur возраст возрастныегруппы вік 年齢 年齢階級 年龄 年龄组 연령 연령별",
    "year": "refdate referenceperiod referencedate referenceyear yearofdeath deathyear censusyear "
    "jahr anno periodo periode perioden jaar rok tahun год годы рік 年 年次 年份 연도 시점",
    "sex": "geschlecht sesso geslacht kon kjonn plec pohlavi jeniskelamin пол стать 性別 性别 성별",
    "deaths": "gestorbene sterbefalle todesfalle decessi morti muertes fallecidos mortes "
    "overledenen doda zgony kematian умершие числоумерших померлі "
    "死亡数 死亡人口 死亡人数 사망자수",
    "exposure": "popestimate inhabitants residents bevolkerung einwohner popolazione bevolking "
    "befolkning folkmangd habitantes habitants ludnosc penduduk население численностьнаселения "
    "населення 人口 人口数 平均人口 年中人口 인구",
    "qx": "probabilityofdying probabilityofdeath deathprobability sterbewahrscheinlichkeit "
    "quotientdemortalite probabilidaddemorir deathprob probdeath probabilitedemourir "
    "probabilidaddemuerte probabilidadedemorte probabilitadimorte sterftekans",
    "lx": "survivors numberofsurvivors numbersurviving numberoflives uberlebende survivants "
    "supervivientes sobrevivientes sopravviventi",
    "ex": "lifeexpectancy expectationoflife lebenserwartung esperancedevie esperanzadevida "
    "lifeexp lifexp expectativadevida esperancadevida speranzadivita levensverwachting",
    "Lx": "pylived",
    "Tx": "totpylived",
    "mx": "sterberate sterbeziffer tauxdemortalite tasademortalidad taxademortalidade 死亡率",
}
_ROLES = {simplify(word): role for role, words in _SPELLINGS.items() for word in words.split()}
_RANK = 40
_LABEL_UNIT = re.compile(
    r" ?\((?:labels?|x|(?:in )?(?:completed )?years|лет|岁|歳|人|명|as [oa][ft] .*)\)$", re.I
)
# A symbol with its width, as in 5qx or q(x,n); or after its name, as in "Deaths [d(x)]".
_SYMBOL = re.compile(
    r"(?:.* [\[(]?)?(?P<width>[15n])?([mqldLTeaMQDE]) ?(?:\(x(?P<n>, ?n)?\)|x)[\])]?"
)
_WIDTH = re.compile(r"(?:age )?(?:interval|width) ?\(n\)", re.IGNORECASE)
_IN_LIFE_TABLES = {"L": "Lx", "T": "Tx", "E(x)": "ex", "D(x,n)": "dx"}

CENSUS_COUNTS = ("pop1", "pop2")
CENSUS_MEASURES = (*CENSUS_COUNTS, "deaths_total", "migrants_total")
"""The numbers for `from_censuses` that other tables do not have."""
BARE_HEADINGS = frozenset(
    ["value", "values", "obsvalue", "count", "counts", "number", "total", "val", "valor", "valeur"]
)
_FILLERS = """
    number numbers no of the in by and at for on n count counts value values obs estimate estimates
    estimated resident registered observed mid year midyear crude all causes census size age ages
    specific sex sexes data table sheet de mean average annual grand sum aantal anzahl nombre numero
    residente moyenne media mittlere durchschnittliche geschlecht sexo sexe sesso tafel
"""
FILLERS = frozenset(_FILLERS.split())
TOPICS = {
    "deaths": "deaths?|defunciones|muertes|obitos|deces|gestorbene|sterbefalle|decessi|"
    r"overledenen|умерши[ех]|magec\w*",
    "exposure": r"pop|populations?|exposures?|poblacion|populacao|bevolkerung|popolazione|"
    r"bevolking|населени[ея]|pjan\w*|d2jan|wohnbevolkerung",
}
# How offices spell out the columns of a life table, as plain words from the start of a heading.
LIFE_TABLE_PHRASES = {
    "qx": r"probabilit\w+ (?:of )?(?:dying|death)|death probabilit|quotients? de mortalite"
    r"|(?:riesgo|probabilidad\w*) de (?:muerte|morte|morir)",
    "lx": r"(?:number (?:of )?)?surviv(?:ors|ing)|survie\b",
    "dx": r"number (?:of people )?dying|defunciones teoricas",
    "Tx": r"total (?:number of )?person years lived|person years lived above",
    "Lx": r"(?:number of )?person years lived (?:between|in)|poblacion estacionaria|anni vissuti",
    "ex": r"life expectancy|expectation of life|esperance de vie|esperanza de vida",
}
NOTE = re.compile(
    r"(?:sources?|notes?|extracted|last update|copyright|fuente|fonte|quelle|notas?)\b|©|.*:$"
    r"|[^\W\d]+ ?: ",
    re.IGNORECASE,
)
SUMMARY = re.compile(r"\b(?:m[eé]dian[ae]?|mean|moyen|average|ratio|index)\b", re.IGNORECASE)
UNIT_COLUMNS = frozenset(
    [
        "unit",
        "units",
        "unitofmeasure",
        "unitmeasure",
        "uom",
        "scalarfactor",
        "metric",
        "unitmult",
        "unitmultiplier",
        "powercode",
    ]
)
INDICATOR_COLUMNS = frozenset(
    [
        "indicator",
        "measure",
        "variable",
        "characteristics",
        "series",
        "indicde",
        "contentscode",
        "contents",
    ]
)
UPPER_BOUNDS = frozenset(
    ["ageto", "toage", "ageend", "endage", "ageupper", "agegrpend", "agegroupend"]
)
YEAR_START = re.compile(
    r"\b(?:a[lum] )?(?:1(?:st|er|\.)? jan\w*|jan\w* 1\b|31(?:st|\.)? d[eé][cz]\w*|dec\w* 31\b"
    r"|1\W?[°º]? (?:de )?(?:gennaio|enero))|pjan|d2jan",
    re.IGNORECASE,
)
FLAG = re.compile(r"[^\W\d_]{0,2}|\W{1,4}|\(\w\)")
"""What stands beside a number to say that it is final, provisional or estimated; or nothing."""
COUNTER = re.compile(r"index|(?:row|line|sl|serial)(?:no|number)?|no|nr|unnamed0")
REMARK = re.compile(
    r"(?:value|obs)?(?:foot)?(?:notes?|flags?)|flagandfootnotes|comments?|remarks?|source(?:year)?"
    r"|recordtype|reliability|lastupdate|dataflow|freq|sortorder|(?:obs|conf)?status|symbol"
    rf"|uomid|scalarid|decimals|vector|coordinate|terminated|{'|'.join(sorted(UNIT_COLUMNS))}"
)


@lru_cache(maxsize=4096)
def role_of(name: Hashable, is_life_table: bool = False) -> tuple[str, int] | None:
    """Like `guess_role`, with footnote marks passed over and in more languages."""
    if _WIDTH.fullmatch(str(name)):
        return "n", _RANK
    text = without_footnote(str(name)[:200])
    if guess := guess_role(text, is_life_table):
        return guess
    if is_life_table and text in _IN_LIFE_TABLES:
        return _IN_LIFE_TABLES[text], _RANK
    match = _SYMBOL.fullmatch(text)
    is_symbol = match and (match["width"] or match["n"] or text[-1] in "])")
    if match and is_symbol and (guess := guess_role(f"{match[2]}x", is_life_table=True)):
        return guess[0], _RANK
    text = _LABEL_UNIT.sub("", text)
    if (guess := guess_role(text)) and guess[0] in ("age", "year", "sex"):
        return guess[0], _RANK
    # A raised footnote letter comes down when a table is saved as text.
    role = _ROLES.get(simplify(text)) or _ROLES.get(simplify(re.sub(r" [a-c]$", "", text)))
    return (role, _RANK) if role else None
