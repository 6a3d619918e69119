% Written by generate.py from the Python library. Do not edit by hand.
\name{preston_elo}
\alias{preston_elo}
\title{Life expectancy by age from deaths and the growth rates of the population}
\description{
Life expectancy by age from deaths and the growth rates of the population.

\code{d(x) = D(x) exp(n sum(r below x) + n r(x) / 2)}, and \code{ax} follows from a quadratic,
as published (Preston, Elo and Stewart 1999, eqs. 5 and 6). Deaths may be incomplete, if they
are equally so at all ages. It takes the population as closed to migration, and does not correct
misreporting. The result is that of \code{\link{preston_bennett}}, without \code{implausible}.
}
\usage{
preston_elo(
  data, ..., open_age = NULL, start_age = NULL, growth_rate = NULL,
  ex = NULL, by = NULL, errors = "warn"
)
}
\arguments{
\item{data}{A data frame with a row for each population and age; see \code{?oldage} for its
columns.}
\item{open_age}{The first age of the open group: the ages from here on are pooled. By default it
is the table's own open age.}
\item{start_age}{From here to the open age all groups must have one width. By default it is 5,
or the lowest age from which they do.}
\item{growth_rate}{One yearly rate for all ages. By default the rates by age come from two
censuses, or from the exposures at the date before.}
\item{ex}{Life expectancy in the open group: an estimator's name, a number, or values by
population. Deaths alone say little about a wide open group, so give it if you can, and always
below an open age of 80. By default a Gompertz curve of slope 0.1 closes the table.}
\item{by}{The columns that tell populations apart, besides year and sex. By default they are
detected.}
\item{errors}{What to do about a population that cannot be estimated, which gets empty values
and a reason in the column \code{status}. \code{"warn"} gives one warning with the counts,
\code{"raise"} stops with an error, and \code{"ignore"} does neither.}
\item{...}{Must be empty: give the options by name.}
}
\details{
The method is as published (Preston, Elo and Stewart 1999, eqs. 5 and 6). Unless life expectancy
in the open group is given, a Gompertz curve of slope 0.1 closes the table, which is our own
rule. The paper sets e(100) to 1.21. The source's own method is \code{open_age=100, ex=1.21}. It
needs deaths, and the growth rates of the population by age.
}
\value{
A data frame.
}
