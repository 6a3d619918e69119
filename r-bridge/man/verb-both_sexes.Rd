% Written by generate.py from the Python library. Do not edit by hand.
\name{both_sexes}
\alias{both_sexes}
\title{A life table for both sexes together, from those of females and males}
\description{
A life table for both sexes together, from those of females and males.

It follows one cohort of girls and boys, so its survivors are the mean of theirs, weighted by
births. Where the two tables end at different ages, it ends near the lower one. A total that the
table already has is not used.
}
\usage{
both_sexes(data, ..., sex_ratio, by = NULL, errors = "warn")
}
\arguments{
\item{data}{A data frame with a row for each population and age; see \code{?oldage} for its
columns.}
\item{sex_ratio}{Boys born for each girl, such as 1.05: a number, or values by population. For
tables that begin above age 0, it is the ratio of men to women at their first age.}
\item{by}{The columns that tell populations apart, besides year and sex. By default they are
detected.}
\item{errors}{What to do about a population that cannot be estimated, which gets empty values
and a reason in the column \code{status}. \code{"warn"} gives one warning with the counts,
\code{"raise"} stops with an error, and \code{"ignore"} does neither.}
\item{...}{Must be empty: give the options by name.}
}
\details{
The method is our own. It needs life tables of females and males.
}
\value{
A data frame. The columns of \code{\link{life_table}}, with the sex \code{total}.
}
