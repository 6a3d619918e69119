"""Giving a result the names of its cube's dimensions, so that the two align."""

import xarray as xr

from ..parsing.columns import recognise


def _own_names(obj: xr.Dataset | xr.DataArray) -> dict[str, str]:
    """The cube's name for each of age, year and sex that is a dimension of it."""
    roles = recognise(dict.fromkeys([*obj.coords, *obj.dims]))
    if "age" in roles and obj[roles["age"]].ndim == 1:
        roles["age"] = obj[roles["age"]].dims[0]
    return {
        role: str(roles[role]) for role in ("age", "year", "sex") if roles.get(role) in obj.dims
    }


def renaming_notes(obj: xr.Dataset | xr.DataArray, result: xr.Dataset) -> list[str]:
    """A note if arithmetic between the result and its cube would cross two dimensions."""
    renamed = {n: role for role, n in _own_names(obj).items() if n != role and role in result.dims}
    if not renamed:
        return []
    pairs = " and ".join(f"'{name}' as '{role}'" for name, role in renamed.items())
    return [
        f"The result has the cube's {pairs}, so arithmetic between the two would pair every label "
        f"with every other. Start from cube.rename({renamed}), or keep your own names with "
        "pandas_oldage.accessor(cube, keep_names=True)."
    ]


def with_own_names(obj: xr.Dataset | xr.DataArray, result: xr.Dataset) -> xr.Dataset:
    """The result with the cube's names for its dimensions, and its labels for year and sex."""
    own = {role: name for role, name in _own_names(obj).items() if role in result.dims}
    labels = {
        name: obj[name].variable
        for role, name in own.items()
        if role != "age" and result.sizes[role] == obj.sizes[name]
    }
    renamed = {role: name for role, name in own.items() if name != role}
    return result.rename(renamed).assign_coords(labels)
