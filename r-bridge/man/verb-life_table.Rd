% Written by generate.py from the Python library. Do not edit by hand.
\name{life_table}
\alias{life_table}
\alias{life_table.data.frame}
\title{A life table for each population, from counts, rates, or a published qx or lx}
\description{
A life table for each population, from counts, rates, or a published \code{qx} or \code{lx}.

Single ages follow the HMD Methods Protocol, as published; the \code{ax} of wider groups is our
own. The radix is 100,000. Without \code{open_age} or \code{ex}, top ages that have no exposure
or no deaths are pooled, and the column \code{open_age} shows where each table closed.
\code{open_age}, \code{growth_rate}, \code{by} and \code{errors} are described at
\code{\link{life_expectancy}}.
}
\usage{
life_table(pop, ...)

\method{life_table}{data.frame}(
  pop, ..., open_age = NULL, ex = NULL, growth_rate = NULL, ax = NULL,
  by = NULL, errors = "warn"
)
}
\arguments{
\item{pop}{A data frame with a row for each population and age; see \code{?oldage} for its
columns.}
\item{open_age}{The first age of the open group: the ages from here on are pooled. By default it
is the table's own open age.}
\item{ex}{Life expectancy in the open group: an estimator's name, a number, or values by
population. The group's \code{mx} is then \code{1/ex}. By default \code{ex} is \code{1/mx}.}
\item{growth_rate}{The yearly growth of the open group: a number such as 0.02, or values by
population. By default it comes from the table's column of that name, or else from the
exposures, since the earlier date nearest to ten years back. The first date of a series then has
none. See \code{?oldage} for values by population.}
\item{ax}{Years lived in a group by those who die in it: a number for age 0, or a mapping from
ages to numbers. A column \code{ax} in the table is used wherever it is not missing.}
\item{by}{The columns that tell populations apart, besides year and sex. By default they are
detected.}
\item{errors}{What to do about a population that cannot be estimated, which gets empty values
and a reason in the column \code{status}. \code{"warn"} gives one warning with the counts,
\code{"raise"} stops with an error, and \code{"ignore"} does neither.}
\item{...}{Must be empty: give the options by name.}
}
\details{
The method is as published (Wilmoth et al., Methods Protocol for the Human Mortality Database).
The default \code{ax} of age groups wider than a year, other than 1-4, is our own. It needs
counts, death rates, or columns of a published life table.
}
\value{
A data frame. A row for each population and age: the keys, \code{age}, \code{n}, \code{open},
\code{mx}, \code{qx}, \code{ax}, \code{lx}, \code{dx}, \code{Lx}, \code{Tx}, \code{ex},
\code{open_age}, \code{status}, and \code{method} if \code{ex} was given.
}
\seealso{
\code{\link{life_table.default}} takes one population, and needs no Python.
}
