% Written by generate.py from the Python library. Do not edit by hand.
\name{refit_calibrated}
\alias{refit_calibrated}
\title{Coefficients for calibrated, which are interpolated between open_ages}
\description{
Coefficients for \code{\link{calibrated}}, which are interpolated between \code{open_ages}.

The reference should be annual series of several countries, with the 20 ages below each open
age. A situation with fewer than 50 cases is not fitted, and then gets no correction.
}
\usage{
refit_calibrated(reference, ..., open_ages = seq(55, 90, 5), by = NULL)
}
\arguments{
\item{reference, open_ages, by}{See the description.}
\item{...}{Must be empty: give the options by name.}
}
\value{
A data frame.
}
