% Written by generate.py from the Python library. Do not edit by hand.
\name{horiuchi_coale}
\alias{horiuchi_coale}
\alias{horiuchi_coale.data.frame}
\title{Horiuchi and Coale's (1982) correction}
\description{
Horiuchi and Coale's (1982) correction: \code{(1/M) exp(-beta r M^-alpha)}.

Works from counts, or from rates at the table's own open age and a \code{growth_rate}. The open
age must lie from 40 to 95.
}
\usage{
horiuchi_coale(pop, ...)

\method{horiuchi_coale}{data.frame}(
  pop, ..., open_age = NULL, growth_rate = NULL, beta = "hmd",
  interval = NULL, by = NULL, errors = "warn"
)
}
\arguments{
\item{pop}{A data frame with a row for each population and age; see \code{?oldage} for its
columns.}
\item{open_age}{The first age of the open group: the ages from here on are pooled. By default it
is the table's own open age.}
\item{growth_rate}{The yearly growth of the open group: a number such as 0.02, or values by
population. By default it comes from the table's column of that name, or else from the
exposures, since the earlier date nearest to ten years back. The first date of a series then has
none. See \code{?oldage} for values by population.}
\item{beta}{\code{"hmd"} for the values that Ediev (2016, Table A1) fitted on the Human
Mortality Database, or \code{"original"} for those of Horiuchi and Coale.}
\item{interval}{A level such as 0.95, which adds lower and upper bounds.}
\item{by}{The columns that tell populations apart, besides year and sex. By default they are
detected.}
\item{errors}{What to do about a population that cannot be estimated, which gets empty values
and a reason in the column \code{status}. \code{"warn"} gives one warning with the counts,
\code{"raise"} stops with an error, and \code{"ignore"} does neither.}
\item{...}{Must be empty: give the options by name.}
}
\details{
The method is as published (Horiuchi and Coale 1982). The coefficient beta is the one that Ediev
(2016, Table A1) fitted on the Human Mortality Database. The source's own method is
\verb{beta='original'}. It needs the death rate of the open group, and a growth rate or two
dates. It works at open ages from 40 to 95.
}
\value{
A data frame. \code{ex}, the \code{growth_rate} used, and \code{growth_span}, the years over
which it was taken.
}
\seealso{
\code{\link{horiuchi_coale.default}} takes one population, and needs no Python.
}
