% Written by generate.py from the Python library. Do not edit by hand.
\name{refit_regression}
\alias{refit_regression}
\title{Coefficients for regression, at each of open_ages}
\description{
Coefficients for \code{\link{regression}}, at each of \code{open_ages}.

The reference needs 20 populations or more, and the 20 ages below each open age.
}
\usage{
refit_regression(reference, ..., open_ages = seq(40, 95, 1), by = NULL)
}
\arguments{
\item{reference, open_ages, by}{See the description.}
\item{...}{Must be empty: give the options by name.}
}
\value{
A data frame.
}
