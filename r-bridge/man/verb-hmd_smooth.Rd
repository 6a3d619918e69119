% Written by generate.py from the Python library. Do not edit by hand.
\name{hmd_smooth}
\alias{hmd_smooth}
\alias{hmd_smooth.data.frame}
\title{Death rates smoothed at the oldest ages as in the HMD Methods Protocol, as published}
\description{
Death rates smoothed at the oldest ages as in the HMD Methods Protocol, as published.

A Kannisto curve is fitted to ages 80 and over by Poisson likelihood. It replaces the observed
rates from the lowest age from 80 to 95 at which either sex has at most 100 deaths, or else from
95. The rates of the total are then the mean of the two sexes' curves, weighted by their
smoothed shares of the exposure. Keep both sexes in the table to get HMD's own figures: without
them, a total is fitted as if it were one sex. An open group below 110 is left out of the fit.
This needs counts in single ages, and trusts the reported ages.
}
\usage{
hmd_smooth(pop, ...)

\method{hmd_smooth}{data.frame}(pop, ..., max_age = 110, by = NULL, errors = "warn")
}
\arguments{
\item{pop}{A data frame with a row for each population and age; see \code{?oldage} for its
columns.}
\item{max_age}{The first age of the result's open group.}
\item{by}{The columns that tell populations apart, besides year and sex. By default they are
detected.}
\item{errors}{What to do about a population that cannot be estimated, which gets empty values
and a reason in the column \code{status}. \code{"warn"} gives one warning with the counts,
\code{"raise"} stops with an error, and \code{"ignore"} does neither.}
\item{...}{Must be empty: give the options by name.}
}
\details{
The method is as published (Wilmoth et al., Methods Protocol for the Human Mortality Database).
It needs counts in single ages from 80 to at least 84.
}
\value{
A data frame. A row for each population and age: the keys, \code{age}, \code{n}, \code{open},
\code{mx}, \code{extrapolated} (true where the rate is the fitted one), \code{slope} (empty for
a total that is made from the sexes), \code{status} and \code{caution}.
}
\seealso{
\code{\link{hmd_smooth.default}} takes one population, and needs no Python.
}
