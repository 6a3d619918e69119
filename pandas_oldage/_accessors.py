"""The `oldage` accessors. They hold the object and nothing else."""

from collections.abc import Hashable, Mapping, Sequence
from typing import Any, Literal, overload

import pandas as pd
import xarray as xr

from ._censuses.from_censuses import with_exposure
from ._errors import OldAgeError, check_choice
from ._labels.cubes.convert import cube_to_frame, frame_to_cube
from ._labels.cubes.cube_jobs import run_on_cube
from ._labels.frames.frame import series_as_frame
from ._labels.frames.frame_jobs import run_on_frame
from ._labels.jobs.job import By, Errors, Job
from ._labels.pool import pool_cube, pool_frame
from ._labels.tidy import tidy_cube, tidy_frame
from ._methods.base import R
from ._methods.catalogue import AllMethods
from ._methods.docstrings import with_shared_options
from ._plots import Plots
from ._rbridge.cross_check import cross_check
from ._signatures import show_plainly


class Accessor(AllMethods[R]):
    """Old-age mortality methods. Each has the same options and numbers on frames and cubes."""

    def __init__(self, obj: pd.DataFrame | xr.Dataset | xr.DataArray) -> None:
        self._obj = obj

    cross_check = cross_check

    @property
    def plot(self) -> Plots:
        """Plots of a table or a result, as in `plot.rates()`. `plot()` picks the one that fits."""
        return Plots(self._obj)

    def _run(self, job: Job, by: By, errors: Errors) -> R:
        return self._run_each((), {(): job}, by, errors)

    def _tidy(self, mapping: Mapping[str, Hashable], by: By, spread_unknown: bool) -> R:
        raise NotImplementedError

    def tidy(
        self,
        *,
        age: Hashable = None,
        deaths: Hashable = None,
        exposure: Hashable = None,
        mx: Hashable = None,
        at_risk: Hashable = None,
        year: Hashable = None,
        sex: Hashable = None,
        open: Hashable = None,
        qx: Hashable = None,
        lx: Hashable = None,
        ax: Hashable = None,
        unknown: Literal["drop", "spread"] = "drop",
        by: By = None,
    ) -> R:
        """The table as the methods read it: checked, sorted, and with canonical names.

        Labels for age and sex are parsed. Totals over age, groups that repeat finer ones, and
        columns that are neither keys nor recognised are left out.

        Parameters
        ----------
        age, deaths, exposure, mx, at_risk, year, sex, open, qx, lx, ax
            Your name for that column, where it is not one of the usual spellings.
        unknown
            Counts of unknown age: `"drop"` leaves them out with a warning that gives their
            share, and `"spread"` distributes them pro rata.
        by
            A frame's key columns besides `year` and `sex`. By default they are detected.
        """
        check_choice("unknown", unknown, ("drop", "spread"))
        names = {"age": age, "deaths": deaths, "exposure": exposure, "mx": mx, "at_risk": at_risk}
        names |= {"year": year, "sex": sex, "open": open, "qx": qx, "lx": lx, "ax": ax}
        mapping = {role: name for role, name in names.items() if name is not None}
        return self._tidy(mapping, by, unknown == "spread")

    @with_shared_options
    def to_cube(self, *, by: By = None) -> xr.Dataset:
        """A table or a result as a Dataset: keys become dimensions, and columns variables.

        Combinations of keys that do not occur are NaN. A key that another one determines, such
        as a country's code, becomes a coordinate along that one. So does a flag on some years.
        """
        if isinstance(self._obj, pd.DataFrame):
            return frame_to_cube(self._obj, by)
        return self._obj if isinstance(self._obj, xr.Dataset) else tidy_cube(self._obj)

    def to_frame(self) -> pd.DataFrame:
        """A cube as a long frame, without the empty cells that only complete the cube."""
        return self._obj.copy() if isinstance(self._obj, pd.DataFrame) else cube_to_frame(self._obj)


class FrameAccessor(Accessor[pd.DataFrame]):
    """`DataFrame.oldage`: a row for each population and age goes in, and a frame comes out."""

    def _run_each(
        self, names: Sequence[str], jobs: Mapping[tuple[Any, ...], Job], by: By, errors: Errors
    ) -> pd.DataFrame:
        return run_on_frame(self._obj, names, jobs, by, errors)

    def _pool(self, over: By, width: int | None, skip: bool, by: By) -> pd.DataFrame:
        return pool_frame(self._obj, over, width=width, skip=skip, by=by)

    def _paired(self, by: By) -> "FrameAccessor":
        table = with_exposure(given := self._obj, by)
        return self if table is given else FrameAccessor(table)

    def _tidy(self, mapping: Mapping[str, Hashable], by: By, spread_unknown: bool) -> pd.DataFrame:
        return tidy_frame(self._obj, mapping, by=by, spread_unknown=spread_unknown)


class SeriesAccessor(FrameAccessor):
    """`Series.oldage`: death rates whose index holds the ages and any keys. A frame comes out."""

    def __init__(self, series: "pd.Series[Any]") -> None:
        self._series = series

    @property
    def _obj(self) -> pd.DataFrame:
        return series_as_frame(self._series)


class CubeAccessor(Accessor[xr.Dataset]):
    """`Dataset.oldage` and `DataArray.oldage`: a Dataset comes out, lazy if the input is."""

    def __init__(self, obj: xr.Dataset | xr.DataArray, *, keep_names: bool = False) -> None:
        super().__init__(obj)
        self._keep_names = keep_names

    def _run_each(
        self, names: Sequence[str], jobs: Mapping[tuple[Any, ...], Job], by: By, errors: Errors
    ) -> xr.Dataset:
        return run_on_cube(self._obj, names, jobs, by, errors, keep_names=self._keep_names)

    def _pool(self, over: By, width: int | None, skip: bool, by: By) -> xr.Dataset:
        return pool_cube(
            self._obj, over, width=width, skip=skip, by=by, keep_names=self._keep_names
        )

    def _tidy(self, mapping: Mapping[str, Hashable], by: By, spread_unknown: bool) -> xr.Dataset:
        return tidy_cube(self._obj, mapping, spread_unknown=spread_unknown)


@overload
def accessor(table: "pd.DataFrame | pd.Series[Any]") -> FrameAccessor: ...
@overload
def accessor(table: xr.Dataset | xr.DataArray, *, keep_names: bool = False) -> CubeAccessor: ...
def accessor(table: object, *, keep_names: bool = False) -> FrameAccessor | CubeAccessor:
    """The same as `table.oldage`, in a form that editors complete and type checkers check.

    For a type checker to know a DataFrame, the package pandas-stubs must be installed.

    Parameters
    ----------
    table
        A DataFrame, a Series of death rates by age, a Dataset or a DataArray.
    keep_names
        Give results the cube's own names for its dimensions, such as `time`, and its own labels
        for year and sex. By default results have `age`, `year` and `sex`.

    Examples
    --------
    >>> rates = pd.Series([0.1, 0.2], index=["80-84", "85+"])
    >>> accessor(rates).classical().ex.tolist()
    [5.0]
    """
    if isinstance(table, xr.Dataset | xr.DataArray):
        return CubeAccessor(table, keep_names=keep_names)
    if keep_names:
        raise OldAgeError("keep_names= is for cubes. Rename a frame's columns with rename().")
    if isinstance(table, pd.Series):
        return SeriesAccessor(table)
    if isinstance(table, pd.DataFrame):
        return FrameAccessor(table)
    raise OldAgeError(
        f"The methods take a DataFrame, Series, Dataset or DataArray, not {type(table).__name__}."
    )


show_plainly(Accessor)
pd.api.extensions.register_dataframe_accessor("oldage")(FrameAccessor)
pd.api.extensions.register_series_accessor("oldage")(SeriesAccessor)
xr.register_dataset_accessor("oldage")(CubeAccessor)
xr.register_dataarray_accessor("oldage")(CubeAccessor)
