% Written by generate.py from the Python library. Do not edit by hand.
\name{mitra}
\alias{mitra}
\alias{mitra.data.frame}
\title{Mitra's (1984) correction}
\description{
Mitra's (1984) correction: \code{(1/M) exp(-r [1/M - (1 + r/M)(xbar - a)])}.

Works from counts, or from rates at the table's own open age and a \code{growth_rate}.
}
\usage{
mitra(pop, ...)

\method{mitra}{data.frame}(
  pop, ..., open_age = NULL, growth_rate = NULL, mean_age = "regression",
  diagnostics = TRUE, interval = NULL, by = NULL, errors = "warn"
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
\item{mean_age}{\code{xbar}, the mean age of the open group. \code{"regression"} is Ediev's
(2016, eq. 4), for open ages from 40 to 95. \code{"observed"} is Mitra's own, and trusts the
reported ages above the open age. It can also be a number, or values by population.}
\item{diagnostics}{Add the columns from Ediev's "On the sources of instability of the Mitra
model": \code{sensitivity}, the derivative of \code{ln ex} in \code{r}; \code{higher_order}, the
relative term that the formula drops; and \code{outlier}, true where \code{ex} exceeds the
classical \code{1/M}.}
\item{interval}{A level such as 0.95, which adds lower and upper bounds.}
\item{by}{The columns that tell populations apart, besides year and sex. By default they are
detected.}
\item{errors}{What to do about a population that cannot be estimated, which gets empty values
and a reason in the column \code{status}. \code{"warn"} gives one warning with the counts,
\code{"raise"} stops with an error, and \code{"ignore"} does neither.}
\item{...}{Must be empty: give the options by name.}
}
\details{
The method is as published (Mitra 1984). The mean age of the open group comes from the
regression of Ediev (2016, eq. 4), and not from the reported ages. The source's own method is
\verb{mean_age='observed'}. It needs the death rate of the open group, and a growth rate or two
dates. It works at open ages from 40 to 95.
}
\value{
A data frame. \code{ex}, \code{growth_rate}, \code{growth_span}, \code{mean_age} and the
diagnostics.
}
\seealso{
\code{\link{mitra.default}} takes one population, and needs no Python.
}
