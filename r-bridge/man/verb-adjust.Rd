% Written by generate.py from the Python library. Do not edit by hand.
\name{adjust}
\alias{adjust}
\title{Correct the counts for missing deaths, and for two censuses of unequal coverage}
\description{
Correct the counts for missing deaths, and for two censuses of unequal coverage.

Every death rate is divided by \code{\link{completeness}}, and every growth rate rises by
\code{log(census_ratio) / growth_span}. A method also brings the exposure and the deaths to the
level of the census that it takes as complete, which changes no rate.
}
\usage{
adjust(
  data, ..., completeness = NULL, census_ratio = NULL, ages = NULL,
  start_age = 0, by = NULL, errors = "warn"
)
}
\arguments{
\item{data}{A data frame with a row for each population and age; see \code{?oldage} for its
columns.}
\item{completeness}{The share of deaths that is registered, such as 0.8: a number, or values by
population. Or the name of a method that estimates it, such as \code{"ggb_seg"}, or a table of
such estimates. These two bring their own \code{census_ratio}.}
\item{census_ratio}{The coverage of the first census over that of the second: a number, or
values by population. It needs a table of two censuses.}
\item{ages}{The range of ages for a method that is given by name; by default 30 to 65.}
\item{start_age}{Leave the death rates below this age as reported. The methods measure the
completeness of adult deaths, and that of children's deaths is often lower.}
\item{by}{The columns that tell populations apart, besides year and sex. By default they are
detected.}
\item{errors}{What to do about a population that cannot be estimated, which gets empty values
and a reason in the column \code{status}. \code{"warn"} gives one warning with the counts,
\code{"raise"} stops with an error, and \code{"ignore"} does neither.}
\item{...}{Must be empty: give the options by name.}
}
\details{
The method is as published (Hill, You and Choi 2009). It needs counts or rates, and two censuses
to correct their coverage.
}
\value{
A data frame. A row for each population and age: the keys, \code{age}, \code{open}, the
corrected counts and growth rates, the \code{\link{completeness}} and \code{census_ratio} that
were applied, \code{status} and \code{caution}.
}
