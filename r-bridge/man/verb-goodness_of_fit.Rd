% Written by generate.py from the Python library. Do not edit by hand.
\name{goodness_of_fit}
\alias{goodness_of_fit}
\title{A law fitted as by fit_law, beside the data, after Andreev and Bourbeau (2006)}
\description{
A law fitted as by \code{\link{fit_law}}, beside the data, after Andreev and Bourbeau (2006).

The ageing rate is the yearly rise of the log death rate from a group to the next. The paper
takes it from probabilities and smooths it with a spline; our smoother is Whittaker's, weighted
by deaths. In a binomial fit, a rate is \code{-ln(1 - q) / n}.
}
\usage{
goodness_of_fit(
  data, law = "kannisto", ..., start_age = NULL, against = NULL,
  likelihood = "auto", makeham = FALSE, by = NULL, errors = "warn"
)
}
\arguments{
\item{data}{A data frame with a row for each population and age; see \code{?oldage} for its
columns.}
\item{law}{The law of mortality, by name. In Python, it can also be your own subclass of
\code{laws.Law}.}
\item{start_age}{The first age fitted. By default 80, or the table's first age if that is
higher.}
\item{against}{A second law, which adds \code{deviance_difference}: its deviance less that of
\code{law}, so positive at the ages where \code{law} fits better.}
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
search for the maximum are our own. The paper takes the ageing rate from probabilities and
smooths it with a spline; we take it from rates and use Whittaker's smoother. It needs deaths
with exposure or with the numbers at risk, or death rates.
}
\value{
A data frame. A row for each population and fitted age group: the keys, \code{age}, \code{n},
\code{open}, \code{deaths}, \code{deaths_fitted}, \code{mx_observed}, \code{mx_fitted},
\code{ratio} (fitted over observed deaths), \code{deviance}, \code{ageing_observed},
\code{ageing_smoothed}, \code{ageing_fitted}, and \code{start_age}, \code{law},
\code{likelihood}, \code{limit} and \code{status} as from \code{\link{fit_law}}.
}
