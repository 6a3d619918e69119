% Written by generate.py from the Python library. Do not edit by hand.
\name{pool}
\alias{pool}
\title{The counts summed over years, cohorts or other keys}
\description{
The counts summed over years, cohorts or other keys. A missing count is not zero.

\code{deaths}, \code{exposure}, \code{at_risk} and \code{migrants} are summed; rates with
exposure give deaths first. Two censuses that are pooled over regions or sexes get the growth
rates of their sums. A population without any count is left out, like an empty cell of a cube.
}
\usage{
pool(data, over = NULL, ..., width = NULL, missing = "keep", by = NULL)
}
\arguments{
\item{data}{A data frame with a row for each population and age; see \code{?oldage} for its
columns.}
\item{over}{A key, or a list of keys. By default \code{year} or \code{cohort}, whichever the
table has.}
\item{width}{Pool in groups of this many years and keep the key, with labels such as
\code{1990-1999}.}
\item{missing}{\code{"keep"} makes a sum missing if one of its terms is. \code{"skip"} sums, at
each age, the populations that have all their counts there, as for cohorts that are still
alive.}
\item{by}{The columns that tell populations apart, besides year and sex. By default they are
detected.}
\item{...}{Must be empty: give the options by name.}
}
\details{
The method is our own. It needs counts, or rates with exposure.
}
\value{
A data frame. A row for each population and age: the other keys, \code{age}, \code{open} and the
counts.
}
