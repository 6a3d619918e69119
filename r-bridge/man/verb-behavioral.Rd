% Written by generate.py from the Python library. Do not edit by hand.
\name{behavioral}
\alias{behavioral}
\title{Find age exaggeration in the death rates, and correct them for it}
\description{
Find age exaggeration in the death rates, and correct them for it.

A \code{share} of those aged \code{onset_age} or more add \code{shift} years to their age, so
that from \code{onset_age + shift} on the reported rates mix two true ages. The model is as
published (Ediev, "Six new models", appendix). The fitting and the test against no exaggeration
are our own. It works from counts or from rates alone, and best on single ages that reach 100.
The open group is not fitted.
}
\usage{
behavioral(
  data, ..., law = "kannisto", start_age = NULL, open_age = NULL,
  growth_rate = NULL, min_evidence = 25, by = NULL, errors = "warn"
)
}
\arguments{
\item{data}{A data frame with a row for each population and age; see \code{?oldage} for its
columns.}
\item{law}{What the true rates roughly follow: \code{"kannisto"} or \code{"gompertz"}.}
\item{start_age}{The first age fitted. By default 60, or the table's first age above that.}
\item{open_age}{The first age of the open group: the ages from here on are pooled. By default it
is the table's own open age.}
\item{growth_rate}{The yearly growth in the size of the cohorts, by default read from the
exposures. Rates alone cannot tell it from \code{share}. Without it, \code{share} is that of a
stationary population and a warning says so; nothing else depends on it at single ages.}
\item{min_evidence}{The least \code{evidence} that counts as exaggeration. 0 takes the best fit,
however weak.}
\item{by}{The columns that tell populations apart, besides year and sex. By default they are
detected.}
\item{errors}{What to do about a population that cannot be estimated, which gets empty values
and a reason in the column \code{status}. \code{"warn"} gives one warning with the counts,
\code{"raise"} stops with an error, and \code{"ignore"} does neither.}
\item{...}{Must be empty: give the options by name.}
}
\details{
The method is as published (Ediev, Six new models, appendix). The model of exaggeration is the
paper's. The way in which it is fitted, and the test against no exaggeration, are our own. It
needs counts or rates at one date, best by single age to 100.
}
\value{
A data frame. A row for each population and age, ready for \code{\link{life_table}}: the keys,
\code{age}, \code{n}, \code{open},

\itemize{
\item \code{mx}: observed below \code{onset_age + shift}, and corrected from there on;
\item \code{mx_observed}, and \code{mx_fitted}, which is what the model expects to be observed;
\item \code{ex_observed}, \code{ex_corrected}, and \code{ex_bias}, the first less the second;
\item \code{finding}: \code{"exaggeration"}; \code{"exaggeration, onset unclear"}, where only
\code{onset_age} is missing; \code{"no sign of exaggeration"}, where \code{share} is 0 and
\code{mx} is as observed; or \code{"not identified"}, with the reason in \code{status};
\item \code{onset_age}, \code{share}, \code{shift}; and \code{law}, \code{start_age}, \code{a},
\code{b} as in \code{\link{fit_law}};
\item \code{evidence}, twice the log of the likelihood ratio against no exaggeration;
\item \code{fitted_to}, \code{cohort_growth} and \code{status}.
}
}
