% Written by generate.py from the Python library. Do not edit by hand.
\name{correct}
\alias{correct}
\title{A life table to 110+, corrected for missing deaths, unequal censuses and misstated ages}
\description{
A life table to 110+, corrected for missing deaths, unequal censuses and misstated ages.

It takes two censuses with the deaths between them, a series of years, counts at one date or
rates alone, in single or grouped ages. Two censuses are the result of
\code{\link{from_censuses}}, or a frame with \code{pop1}, \code{pop2}, \code{date1} and
\code{date2}. It is our own method. Without two censuses, ages are corrected only where the data
show that they are misstated.
}
\usage{
correct(
  data, ..., completeness = "auto", interval = 0.95, borrow = NULL,
  open_age = NULL, growth_rate = NULL, by = NULL, errors = "warn"
)
}
\arguments{
\item{data}{A data frame with a row for each population and age; see \code{?oldage} for its
columns.}
\item{completeness}{The share of the deaths that is registered, relative to the population
counts: a number such as 0.8, or values by population. \code{"auto"} estimates it from two
censuses, and takes it as 1 elsewhere.}
\item{interval}{A level such as 0.95, which adds lower and upper bounds.}
\item{borrow}{A key such as \code{"region"}. Populations that differ only in it borrow from
their pooled whole, as far as their own deaths are few: the faults, and the level and shape of
mortality.}
\item{open_age}{Pool the ages from here on before anything else. This is rarely needed, since
the oldest ages hold much of the evidence of misstatement.}
\item{growth_rate}{The yearly growth of the open group: a number such as 0.02, or values by
population. By default it comes from the table's column of that name, or else from the
exposures, since the earlier date nearest to ten years back. The first date of a series then has
none. See \code{?oldage} for values by population.}
\item{by}{The columns that tell populations apart, besides year and sex. By default they are
detected.}
\item{errors}{What to do about a population that cannot be estimated, which gets empty values
and a reason in the column \code{status}. \code{"warn"} gives one warning with the counts,
\code{"raise"} stops with an error, and \code{"ignore"} does neither.}
\item{...}{Must be empty: give the options by name.}
}
\details{
The method is our own. Missing deaths, unequal censuses and misstated ages are estimated
together from demographic checks by age: the survival of cohorts beside their registered deaths,
growth rates, the age structure, and the rise of the death rates. The checks are combined by a
regression (the mean of several small neural networks) that was fitted on populations of the
Human Mortality Database and the UN's World Population Prospects with simulated faults. The
oldest rates follow a Kannisto curve that is constrained to the corrected life expectancy (Ediev
2016). It needs death rates or counts by age; it uses two censuses or a series of years if it
has them.
}
\value{
A data frame. A row for each population and age, with the columns of \code{\link{life_table}}
and

\itemize{
\item \code{ex_lower} and \code{ex_upper}, which allow for the error of the corrections and for
chance;
\item \code{mx_reported}, and \code{replaced}, which is true where the rate follows a smooth
curve;
\item \code{\link{completeness}} at ages 60 and over, and \code{completeness_from}:
\code{"estimated"}, \code{"stated"} or \code{"assumed"};
\item \code{census_ratio}, the coverage of the first census over that of the second;
\item \code{\link{heaping}}: \code{"found"}, \code{"none"} or \code{"unknown"};
\item \code{misstatement}: \code{"exaggeration"}, \code{"understatement"}, \code{"slight"},
\code{"none"}, \code{"possible"} (corrected by its expected amount) or \code{"unknown"} (left as
stated);
\item \code{examined}, the kind of data behind these findings;
\item \code{open_age}, where the curve to 110+ begins, and \code{method}, the source of life
expectancy at that age: \code{"fault_model"}, the estimator \code{"auto"}, or the rates
\code{"as_reported"};
\item \code{e60_reported}, and the changes to it in \code{e60_change_completeness},
\code{e60_change_ages} and \code{e60_change_closure};
\item \code{status} and \code{caution}.
}
}
