% Written by generate.py from the Python library. Do not edit by hand.
\name{fitted_rates}
\alias{fitted_rates}
\title{Death rates from a law fitted as by fit_law, ready for life_table}
\description{
Death rates from a law fitted as by \code{\link{fit_law}}, ready for \code{\link{life_table}}.

A single age gets the hazard at its middle. A wider or open group gets the mean of that over its
years, weighted by survival. The rates of some laws fall at the highest ages. That gives a
caution, and a population fails if its last rate is below the one at the start age.
}
\usage{
fitted_rates(
  data, law = "kannisto", ..., start_age = NULL, max_age = NULL,
  ages = NULL, likelihood = "auto", makeham = FALSE, by = NULL,
  errors = "warn"
)
}
\arguments{
\item{data}{A data frame with a row for each population and age; see \code{?oldage} for its
columns.}
\item{law}{The law of mortality, by name. In Python, it can also be your own subclass of
\code{laws.Law}.}
\item{start_age}{The first age fitted. By default 80, or the table's first age if that is
higher.}
\item{max_age}{The open age of the result, 110 by default. The result has the observed rates
below the start age, if the table gives rates, and fitted ones in single ages from there.}
\item{ages}{Instead, fitted rates only, for the groups that begin at these ages. The last is
open.}
\item{likelihood}{How deaths are taken to vary. \code{"auto"} is binomial if the table has a
column \code{at_risk}, and otherwise Poisson. A binomial fit to single ages without that column
takes the exposure plus half of the deaths as the number at risk.}
\item{makeham}{Also estimate a constant that is added to the hazard.}
\item{by}{The columns that tell populations apart, besides year and sex. By default they are
detected.}
\item{errors}{What to do about a population that cannot be estimated, which gets empty values
and a reason in the column \code{status}. \code{"warn"} gives one warning with the counts,
\code{"raise"} stops with an error, and \code{"ignore"} does neither.}
\item{...}{Must be empty: give the options by name.}
}
\details{
The method is as published (Andreev and Bourbeau 2006). The paper fits the five laws of its
frailty family to single ages by binomial likelihood. The Poisson likelihood, which is the
default without 'at_risk', the treatment of grouped and open ages, the Makeham term and the
search for the maximum are our own. The source's own method is \code{likelihood="binomial"}. It
needs deaths with exposure or with the numbers at risk, or death rates.
}
\value{
A data frame. A row for each population and age: the keys, \code{age}, \code{n}, \code{open},
\code{mx}, \code{extrapolated} (true where the rate is the fitted one), and \code{start_age},
\code{law}, \code{likelihood}, \code{defective}, \code{limit} and \code{status} as from
\code{\link{fit_law}}, and \code{caution}.
}
