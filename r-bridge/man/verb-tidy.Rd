% Written by generate.py from the Python library. Do not edit by hand.
\name{tidy}
\alias{tidy}
\title{The table as the methods read it}
\description{
The table as the methods read it: checked, sorted, and with canonical names.

Labels for age and sex are parsed. Totals over age, groups that repeat finer ones, and columns
that are neither keys nor recognised are left out.
}
\usage{
tidy(
  data, ..., age = NULL, deaths = NULL, exposure = NULL, mx = NULL,
  at_risk = NULL, year = NULL, sex = NULL, open = NULL, qx = NULL,
  lx = NULL, ax = NULL, unknown = "drop", by = NULL
)
}
\arguments{
\item{data}{A data frame with a row for each population and age; see \code{?oldage} for its
columns.}
\item{age, deaths, exposure, mx, at_risk, year, sex, open, qx, lx, ax}{Your name for that
column, where it is not one of the usual spellings.}
\item{unknown}{Counts of unknown age: \code{"drop"} leaves them out with a warning that gives
their share, and \code{"spread"} distributes them pro rata.}
\item{by}{A frame's key columns besides \code{year} and \code{sex}. By default they are
detected.}
\item{...}{Must be empty: give the options by name.}
}
\value{
A data frame.
}
