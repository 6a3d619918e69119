% Written by generate.py from the Python library. Do not edit by hand.
\name{extinct_generation}
\alias{extinct_generation}
\title{Exposures, rates and life expectancy of cohorts that have died out, from deaths alone}
\description{
Exposures, rates and life expectancy of cohorts that have died out, from deaths alone.

Vincent's method, as published in Preston, Elo and Stewart (1999): those who reach an age are
the sum of the deaths along the diagonal from there on. It needs deaths by single age for every
year, or by five-year group for every fifth year or period at least, and takes the cohorts as
closed to migration. It avoids the errors of a census, not those of the ages at death.
}
\usage{
extinct_generation(
  data, ..., open_age = NULL, start_age = NULL, ex = NULL, by = NULL,
  errors = "warn"
)
}
\arguments{
\item{data}{A data frame with a row for each population and age; see \code{?oldage} for its
columns.}
\item{open_age}{Pool the ages from here on; 95 or more. A cohort counts as extinct when it gets
there, and is given that year's deaths in the open group.}
\item{start_age}{The lowest age. By default it is 80, above which few people migrate.}
\item{ex}{Life expectancy in the open group: a number, or values by population. By default, by
our own rule, a Gompertz curve of slope 0.1 continues the cohort's last five years.}
\item{by}{The columns that tell populations apart, besides year and sex. By default they are
detected.}
\item{errors}{What to do about a population that cannot be estimated, which gets empty values
and a reason in the column \code{status}. \code{"warn"} gives one warning with the counts,
\code{"raise"} stops with an error, and \code{"ignore"} does neither.}
\item{...}{Must be empty: give the options by name.}
}
\details{
The method is as published (Vincent's method, as in Preston, Elo and Stewart 1999). Unless life
expectancy in the open group is given, a Gompertz curve of slope 0.1 closes each cohort, which
is our own rule. It needs deaths by year and age, to 95+ at least.
}
\value{
A data frame. A row for each population and age: the keys, \code{age}, \code{n}, \code{open},
\code{deaths}, \code{exposure}, \code{at_risk}, \code{mx}, \code{ex}, \code{extinct} and
\code{status}. \code{ex} is that of the cohort, not of the period; \code{life_table()} on the
result gives the period's. Where \code{extinct} is false, all but the deaths is NA.
}
