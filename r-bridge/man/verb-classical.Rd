% Written by generate.py from the Python library. Do not edit by hand.
\name{classical}
\alias{classical}
\alias{classical.data.frame}
\title{The textbook closure e = 1/M, as published}
\description{
The textbook closure \code{e = 1/M}, as published. It is exact only without growth.

Works from counts, or from rates at the table's own open age.
}
\usage{
classical(pop, ...)

\method{classical}{data.frame}(
  pop, ..., open_age = NULL, interval = NULL, by = NULL, errors = "warn"
)
}
\arguments{
\item{pop}{A data frame with a row for each population and age; see \code{?oldage} for its
columns.}
\item{open_age}{The first age of the open group: the ages from here on are pooled. By default it
is the table's own open age.}
\item{interval}{A level such as 0.95, which adds lower and upper bounds.}
\item{by}{The columns that tell populations apart, besides year and sex. By default they are
detected.}
\item{errors}{What to do about a population that cannot be estimated, which gets empty values
and a reason in the column \code{status}. \code{"warn"} gives one warning with the counts,
\code{"raise"} stops with an error, and \code{"ignore"} does neither.}
\item{...}{Must be empty: give the options by name.}
}
\details{
The method is as published (Preston et al. 2001). It needs the death rate of the open group.
}
\value{
A data frame.
}
\seealso{
\code{\link{classical.default}} takes one population, and needs no Python.
}
