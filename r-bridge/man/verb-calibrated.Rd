% Written by generate.py from the Python library. Do not edit by hand.
\name{calibrated}
\alias{calibrated}
\title{The best base method for the data at hand, with a small fitted correction}
\description{
The best base method for the data at hand, with a small fitted correction; our own.

The correction is fitted on the Human Mortality Database and on projections of 47 other
countries at the UN's death rates, for open ages from 55 to 90. It fades for a population unlike
any of those, which then gets the base estimate. Works from counts, or from rates at the table's
own open age.
}
\usage{
calibrated(
  data, ..., open_age = NULL, growth_rate = NULL, coefficients = NULL,
  interval = NULL, by = NULL, errors = "warn"
)
}
\arguments{
\item{data}{A data frame with a row for each population and age; see \code{?oldage} for its
columns.}
\item{open_age}{The first age of the open group: the ages from here on are pooled. By default it
is the table's own open age.}
\item{growth_rate}{The yearly growth of the open group: a number such as 0.02, or values by
population. It is used where a population has less than five years of history, and replaces the
growth between two censuses.}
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
The method is our own. It needs death rates, or anything more. It works at open ages from 55 to
90.
}
\value{
A data frame. \code{ex}; the \code{situation}, a name for the data at hand; the \code{base}
method and its estimate \code{ex_base}; the \code{growth_rate} used, if any;
\code{correction_weight}, the share of the correction that was applied; and \code{in_range},
which is false where that is less than 1.
}
