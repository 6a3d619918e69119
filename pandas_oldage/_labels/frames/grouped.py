"""The sex of a group inside `groupby("sex").apply`, from which pandas 3 takes that column away."""

import inspect

import pandas as pd

from ..._errors import OldAgeError
from ..._numerics.arrays import SEXES
from ..parsing.columns import guess_role
from ..parsing.sexes import parse_sexes


def sex_of_group(frame: pd.DataFrame) -> tuple[int | None, list[str]]:
    """The code for the sex, if the call comes from such a group; and a note if that is not sure.

    A group does not know what it was grouped by, so this asks the loop of pandas that called us.
    """
    call = inspect.currentframe()
    while call := call.f_back if call else None:
        if call.f_code.co_name != "apply_groupwise":
            continue
        local = call.f_locals
        key, names = local.get("key"), getattr(local.get("self"), "names", ())
        for name, label in zip(names, key if isinstance(key, tuple) else [key], strict=False):
            if (guess_role(name) or [None])[0] != "sex":
                continue
            try:
                code = int(parse_sexes(pd.Series([label]))[1][0])
            except OldAgeError:
                return None, []
            note = (
                f"The table has no column 'sex', and was taken as {SEXES[code]} like the group "
                "that groupby passed. Methods treat each sex apart, so they need no groupby."
            )
            return code, [] if frame is local.get("group") else [note]
    return None, []
