% Written by generate.py from the Python library. Do not edit by hand.
\name{simulated_truth}
\alias{simulated_truth}
\title{The true mx and ex behind simulated_country, whatever its seed}
\description{
The true \code{mx} and \code{ex} behind \code{\link{simulated_country}}, whatever its seed.
}
\usage{
simulated_truth(...)
}
\arguments{
\item{...}{Must be empty: give the options by name.}
}
\value{
A data frame.
}
