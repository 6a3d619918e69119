% Written by generate.py from the Python library. Do not edit by hand.
\name{preston_population}
\alias{preston_population}
\title{The population of Preston, Elo and Stewart (1999), Table 1, in five-year groups from 40}
\description{
The population of Preston, Elo and Stewart (1999), Table 1, in five-year groups from 40.

It is a model population, close to Latin American females in 1995-2000, with true ages. Source:
"Effects of age misreporting on mortality estimates at older ages".
}
\usage{
preston_population(...)
}
\arguments{
\item{...}{Must be empty: give the options by name.}
}
\value{
A data frame.
}
