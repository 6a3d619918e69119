% Written by generate.py from the Python library. Do not edit by hand.
\name{simulated_country}
\alias{simulated_country}
\title{A simulated country, not real data}
\description{
A simulated country, not real data: deaths and exposures by single age, 1961 to 2020.

Mortality falls, births grow in waves, and deaths have Poisson noise. From age 75 on, a fifth of
the people add eight years to their age, unless \code{misreported} is false. The totals at 75+
are the same either way. \code{\link{simulated_truth}} has the true rates and life expectancies.
}
\usage{
simulated_country(..., seed = 0, misreported = TRUE)
}
\arguments{
\item{seed, misreported}{See the description.}
\item{...}{Must be empty: give the options by name.}
}
\value{
A data frame.
}
