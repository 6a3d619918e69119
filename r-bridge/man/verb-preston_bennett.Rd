% Written by generate.py from the Python library. Do not edit by hand.
\name{preston_bennett}
\alias{preston_bennett}
\title{Life expectancy by age from a population and its growth rates, without any deaths}
\description{
Life expectancy by age from a population and its growth rates, without any deaths.

\code{L(x) = N(x) exp(n sum(r below x) + n r(x) / 2)}, and \code{l(x)} follows from a quadratic,
as published (Preston, Elo and Stewart 1999, eqs. 3 and 4). It takes the population as closed to
migration, and as counted equally well at both dates. Small departures from that give large
errors, and so do cohorts of uneven size if the dates are further apart than the groups are
wide. It does not correct misreporting.
}
\usage{
preston_bennett(
  data, ..., open_age = NULL, start_age = NULL, growth_rate = NULL,
  ex = NULL, by = NULL, errors = "warn"
)
}
\arguments{
\item{data}{A data frame with a row for each population and age; see \code{?oldage} for its
columns.}
\item{open_age}{Pool the ages from here on. By default it is the table's own, unless its top
ages are nearly empty; the column \code{open_age} shows where each table closed.}
\item{start_age}{From here to the open age all groups must have one width. By default it is 5,
or the lowest age from which they do.}
\item{growth_rate}{One yearly rate for all ages, as in a stable population: a number, or values
by population. By default the rates by age come from the column \code{growth_rate}, which
\code{\link{from_censuses}} makes, or else from the exposures at the date before. The result
then describes the time between the two dates, and a series' first date has none.}
\item{ex}{Life expectancy in the open group: an estimator's name, a number, or values by
population. By default, by our own rule, it is that of the Gompertz curve of slope 0.1 that fits
the open group's count to that of the five years below.}
\item{by}{The columns that tell populations apart, besides year and sex. By default they are
detected.}
\item{errors}{What to do about a population that cannot be estimated, which gets empty values
and a reason in the column \code{status}. \code{"warn"} gives one warning with the counts,
\code{"raise"} stops with an error, and \code{"ignore"} does neither.}
\item{...}{Must be empty: give the options by name.}
}
\details{
The method is as published (Preston, Elo and Stewart 1999, eqs. 3 and 4). Unless life expectancy
in the open group is given, a Gompertz curve of slope 0.1 closes the table, which is our own
rule. The paper sets e(100) to 1.21. The source's own method is \code{open_age=100, ex=1.21}. It
needs a population and its growth rates by age.
}
\value{
A data frame. A row for each population and age: the keys, \code{age}, \code{n}, \code{open},
\code{mx}, \code{lx}, \code{Lx}, \code{ex}, \code{growth_rate}, \code{open_age},
\code{growth_span} and \code{status}. \code{implausible} marks the ages from which the survivors
rise; \code{mx} is NA where they do.
}
