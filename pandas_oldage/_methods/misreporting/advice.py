"""The findings of `diagnose` in plain words."""

from collections.abc import Sequence
from itertools import product

import numpy as np

from ..._labels.jobs.job import Text
from ..._numerics import status as st
from ..._numerics.arrays import Bools, Ints

NOTHING_CHECKED = st.reason("too few ages or counts to check anything")
HEAPING = ("none", "moderate", "strong", "not checked")
SHAPES = ("rise", "flatten", "fall", "not checked", "not checked", "flatten")
RISE, FLATTEN, FALL, UNCHECKED, TOO_FEW, LOW = range(6)
SOUND, IN_DOUBT, SUSPECT = VERDICTS = range(3)


def heaping_sentences(*, single: bool, five_year: bool) -> list[str]:
    """A sentence for each of `HEAPING`."""
    if single:
        found = [f"Ages are {how} heaped on 0 and 5." for how in ("moderately", "strongly")]
        none = "There is no sign of age heaping."
    else:
        found = [f"Ages are {how} heaped on 0." for how in ("moderately", "strongly")]
        none = "There is no sign of heaping on 0; five-year groups cannot show heaping on 5."
    lack = "too few counts" if single or five_year else "too few single ages or five-year groups"
    return [none, *found, f"Heaping could not be checked: there are {lack}."]


def shape_sentence(shape: int, age: int | None, *, lacking: str | None) -> str:
    """What the old ages show. `lacking` is the count without which there are no rates."""
    if lacking:
        needed = "deaths" if lacking == "deaths" else "a population"
        text = f"Death rates could not be checked without {needed}."
        if age is None:
            return text
        return f"{text} The counts thin out too slowly from age {age}, a sign of exaggerated ages."
    return {
        RISE: "Death rates rise with age as they should.",
        FLATTEN: f"Death rates flatten from age {age}, a sign of misreported ages.",
        FALL: f"Death rates look wrong from age {age} and fall with age, a sign of misreporting.",
        UNCHECKED: "Death rates above 80 could not be checked: ages or counts are lacking.",
        TOO_FEW: "There are too few deaths to tell whether the oldest rates rise as they should.",
        LOW: f"Death rates from age {age} are too low for those at 60 to 79, a sign of exaggerated "
        "ages or of missing deaths.",
    }[shape]


def evidence_sentences(*, pooled: bool) -> list[str]:
    """For a population that is judged on its own counts, and for one that is judged on its pool."""
    return ["", "This rests on the pooled counts of all the populations."] if pooled else [""]


def open_age_sentence(age: int, own: int, verdict: int, *, rates_alone: bool) -> str:
    """What to do with a table that is `SOUND`, `IN_DOUBT` or `SUSPECT`."""
    if age == own:
        return f"Keep the open age of {age}."
    if verdict == SOUND:
        return (
            f"These checks found nothing against an open age of {age}, but they miss mild "
            "exaggeration: the behavioral model is a finer test."
        )
    text = f"{'Use' if verdict == SUSPECT else 'As a precaution, use'} an open age of {age}."
    if rates_alone:
        return f"{text} Rates cannot be pooled: 'regression' needs only those below it."
    return text


def paragraphs(*parts: tuple[Ints, Sequence[str]]) -> Text:
    """For each population, its sentence from each part."""
    codes, sentences = zip(*parts, strict=True)
    return Text(
        np.asarray(np.ravel_multi_index(codes, [len(part) for part in sentences])),
        [" ".join(filter(None, chosen)) for chosen in product(*sentences)],
    )


def unless_failed(text: Text, status: st.Status, too_few: Bools) -> Text:
    """The text, or the reason why there is no advice."""
    reasons = {
        st.TEXTS[st.RATES_TOO_HIGH]: status == st.RATES_TOO_HIGH,
        "too few deaths to tell": (status == NOTHING_CHECKED) & too_few,
        st.TEXTS[NOTHING_CHECKED]: status == NOTHING_CHECKED,
    }
    codes = np.select(list(reasons.values()), list(range(len(reasons))), text.codes + len(reasons))
    return Text(codes, [*(f"No advice: {reason}" for reason in reasons), *text.labels])
