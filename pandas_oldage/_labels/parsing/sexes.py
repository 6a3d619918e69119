"""Labels for sex."""

import re
from typing import Any

import numpy as np
import pandas as pd

from ..._errors import OldAgeError, listing
from ..._numerics.arrays import FEMALE, MALE, SEXES, TOTAL, Ints
from .columns import simplify

_WORDS = {
    FEMALE: "f female females woman women w 2 fem femme femmes mujer mujeres mulher mulheres "
    "femenino feminino feminin weiblich weibliches frau frauen donna femmina femmine donne "
    "vrouwen kvinnor kvinder kvinner "
    "kobiety perempuan женщины женский жінки 女 女性 여자",
    MALE: "m male males man men 1 h homme hommes hombre hombres homem homens masculino masculin "
    "masc mannlich mannliches mann manner uomo maschio maschi uomini mannen menn mężczyźni "
    "мужчины мужской чоловіки "
    "男 男性 남자",
    TOTAL: "t total totals both bothsexes b all allsexes persons allpersons 3 ambos ambossexos "
    "ensemble insgesamt zusammen totale totaal totalt btsx totalgender ogółem всего обапола 総数 "
    "合计 小计 unisex",
}
SEX_WORDS = {simplify(word): code for code, words in _WORDS.items() for word in words.split()}


def sex_word(label: object) -> str:
    """A label in the form that `SEX_WORDS` has. Of "F:Females" or "Sex - total" that is the end."""
    return simplify(re.split(":| - (?=[Tt]otal)", str(label).strip().removesuffix(".0"))[-1])


def parse_sexes(column: "pd.Series[Any]") -> tuple["pd.Series[Any]", Ints]:
    """The canonical labels and their codes. A missing label stays so, and counts as total."""
    positions, distinct = pd.factorize(column)
    words = [sex_word(label) for label in distinct]
    unread = [repr(label) for label, w in zip(distinct, words, strict=True) if w not in SEX_WORDS]
    if unread:
        raise OldAgeError(
            f"The column for sex holds {listing(unread)}. Use female, male and total (or F, M, T; "
            "or 1 for male and 2 for female), or rename the column to make it an ordinary key."
        )
    # Beside H for hombres or homens, M stands for mujeres or mulheres.
    known = {**SEX_WORDS, "m": FEMALE} if "h" in words and "f" not in words else SEX_WORDS
    codes = [known[word] for word in words]
    labels = pd.Series([*(SEXES[code] for code in codes), None]).array.take(positions)
    return pd.Series(labels, index=column.index), np.array([*codes, TOTAL])[positions]
