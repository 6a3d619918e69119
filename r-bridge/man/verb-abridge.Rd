% Written by generate.py from the Python library. Do not edit by hand.
\name{abridge}
\alias{abridge}
\title{A finished life table in wider age groups, or cut back to a lower open age}
\description{
A finished life table in wider age groups, or cut back to a lower open age.

At every age that remains, \code{lx}, \code{Tx} and \code{ex} stay as they are, and so do the
bounds of \code{ex}. The other columns follow from them, so no rule for \code{ax} is needed.
}
\usage{
abridge(data, ..., open_age = NULL, width = 5, by = NULL, errors = "warn")
}
\arguments{
\item{data}{A data frame with a row for each population and age; see \code{?oldage} for its
columns.}
\item{open_age}{The first age of the result's open group. By default it is the highest multiple
of the width that the table has.}
\item{width}{Groups begin at those ages of the table that are multiples of this many years. Age
0 stays apart. A width of 1 keeps the table's own groups.}
\item{by}{The columns that tell populations apart, besides year and sex. By default they are
detected.}
\item{errors}{What to do about a population that cannot be estimated, which gets empty values
and a reason in the column \code{status}. \code{"warn"} gives one warning with the counts,
\code{"raise"} stops with an error, and \code{"ignore"} does neither.}
\item{...}{Must be empty: give the options by name.}
}
\details{
The method is our own. It needs a life table.
}
\value{
A data frame. The columns of \code{\link{life_table}}.
}
