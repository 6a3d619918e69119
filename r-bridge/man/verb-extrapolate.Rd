% Written by generate.py from the Python library. Do not edit by hand.
\name{extrapolate}
\alias{extrapolate}
\alias{extrapolate.data.frame}
\title{Death rates to the oldest ages, from a law fitted below the open age}
\description{
Death rates to the oldest ages, from a law fitted below the open age.

This is the conventional rival of \code{\link{constrained_kannisto}}, and much less accurate: it
ignores the deaths of the open group. The fit is by Poisson likelihood; rates alone get equal
exposures. With an explicit \code{open_age}, the table may end in a closed group.
}
\usage{
extrapolate(pop, ...)

\method{extrapolate}{data.frame}(
  pop, ..., law = "kannisto", open_age = NULL, window = 20,
  coherent = FALSE, max_age = 110, interval = NULL, by = NULL,
  errors = "warn"
)
}
\arguments{
\item{pop}{A data frame with a row for each population and age; see \code{?oldage} for its
columns.}
\item{law}{The law of mortality, by name. In Python, it can also be your own subclass of
\code{laws.Law}.}
\item{open_age}{The first age of the open group: the ages from here on are pooled. By default it
is the table's own open age.}
\item{window}{The years of age below the open age to fit to, as far as the table has them.}
\item{coherent}{Fit one slope for females and males, as the UN does. Totals keep their own. This
is for the laws of Kannisto and Gompertz, which have one slope.}
\item{max_age}{The first age of the result's open group.}
\item{interval}{A level such as 0.95, which adds \code{mx_lower} and \code{mx_upper}. It is
measured for the laws of Kannisto and Gompertz, with the default window.}
\item{by}{The columns that tell populations apart, besides year and sex. By default they are
detected.}
\item{errors}{What to do about a population that cannot be estimated, which gets empty values
and a reason in the column \code{status}. \code{"warn"} gives one warning with the counts,
\code{"raise"} stops with an error, and \code{"ignore"} does neither.}
\item{...}{Must be empty: give the options by name.}
}
\details{
The method is as published (Thatcher et al. 1998). This is the conventional method. The window
of 20 years and the intervals are our own. Every law is fitted by Poisson likelihood, whereas
Denuit and Goderniaux (2005) use least squares on the logarithm of the probability of dying. It
needs counts or death rates below the open age.
}
\value{
A data frame. The columns of \code{\link{constrained_kannisto}}, with \code{law} and
\code{start_age}, the first age fitted, in place of the constraint. For Kannisto and Gompertz,
\code{slope} is the parameter \code{b}. For other laws it is the yearly rise of the log rate
just above the open age.
}
\seealso{
\code{\link{extrapolate.default}} takes one population, and needs no Python.
}
