% Written by generate.py from the Python library. Do not edit by hand.
\name{regression}
\alias{regression}
\title{ln e(a) from the death rate at the threshold, age, sex and period}
\description{
\code{ln e(a)} from the death rate at the threshold, age, sex and period; refitted.

The form is Ediev's ("Six new models", eq. 14). The coefficients are our fit on the Human
Mortality Database, one for each open age from 40 to 95, and the rate is the smooth anchor. It
uses nothing above the open age, so rates alone will do, and with an explicit \code{open_age}
the table may end in a closed group.
}
\usage{
regression(
  data, ..., open_age = NULL, coefficients = NULL, interval = NULL,
  by = NULL, errors = "warn"
)
}
\arguments{
\item{data}{A data frame with a row for each population and age; see \code{?oldage} for its
columns.}
\item{open_age}{The first age of the open group: the ages from here on are pooled. By default it
is the table's own open age.}
\item{coefficients}{Your own fit, in place of the coefficients that come with the package. The
functions of \code{pandas_oldage.refit} make one.}
\item{interval}{A level such as 0.95, which adds lower and upper bounds.}
\item{by}{The columns that tell populations apart, besides year and sex. By default they are
detected.}
\item{errors}{What to do about a population that cannot be estimated, which gets empty values
and a reason in the column \code{status}. \code{"warn"} gives one warning with the counts,
\code{"raise"} stops with an error, and \code{"ignore"} does neither.}
\item{...}{Must be empty: give the options by name.}
}
\details{
The method is refitted (Ediev n.d., eq. 14). The paper does not give its coefficients, so no
call reproduces it. Ours are fitted on the Human Mortality Database, for each open age apart,
and on the death rate just below the open age as a line through ten ages gives it. It needs the
death rates below the open age. It works at open ages from 40 to 95.
}
\value{
A data frame. \code{ex}, and \code{in_range}, which is false where mortality is higher or lower
than any in the fit.
}
