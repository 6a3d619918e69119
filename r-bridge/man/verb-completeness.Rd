% Written by generate.py from the Python library. Do not edit by hand.
\name{completeness}
\alias{completeness}
\title{Estimate the share of adult deaths that is registered, and how two censuses compare}
\description{
Estimate the share of adult deaths that is registered, and how two censuses compare.

The death distribution methods compare the deaths by age with the age structure of the
population. They assume that ages are right, that coverage is the same at all adult ages, and
that nobody migrates, unless the table has net immigrants in the column \code{migrants}. The
defaults are those of the R package DDM 1.3, with fixed ages and the \code{"sd_ratio"} line.
}
\usage{
completeness(
  data, method = "ggb_seg", ..., ages = c(30, 65), ggb_ages = NULL,
  open_age = NULL, ex = "west", fit = "sd_ratio",
  growth_form = "difference", birthdays = "cohort", seg_form = "groups",
  average = NULL, growth_from = "balance", growth_rate = NULL,
  deaths_lag = 0, under_five_mortality = NULL,
  under_five_completeness = NULL, country = NULL, by_age = FALSE, by = NULL,
  errors = "warn"
)
}
\arguments{
\item{data}{A data frame with a row for each population and age; see \code{?oldage} for its
columns.}
\item{method}{One name or several. From two censuses: \code{"ggb"} (generalized growth balance),
\code{"seg"} (synthetic extinct generations), \code{"seg_delta"} and \code{"ggb_seg"}; all but
\code{"seg"} allow for censuses of unequal coverage. From one census of a stable population:
\code{"brass"} and \code{"preston_coale"}. From one population and under-five mortality:
\code{"adair_lopez"}.}
\item{ages}{The first and the last five-year group to use, so that 30 and 65 mean ages 30 to 69.
\code{"auto"} takes each population's best-fitting run of eight groups or more from 15 to 75.}
\item{ggb_ages}{Another range for the growth balance line, where that is a method's first step.}
\item{open_age}{Pool the ages from here on. By default it is the table's own, but 95 at most.}
\item{ex}{Life expectancy in the open group, for extinct generations: a number, values by
population, or a rule that looks it up in the West model life tables, by splines (\code{"west"})
or by straight lines (\code{"linear"}). The rules fail where AIDS is common.}
\item{fit}{The growth balance line: the ratio of standard deviations, ordinary or total least
squares, or Tukey's resistant line.}
\item{growth_form}{Growth above an age, from the \code{"difference"} of the censuses or the
\code{"log"} of their ratio.}
\item{birthdays}{The number who reach an age, from the two counts of one \code{"cohort"}, or
from the \code{"four_counts"} of both neighbouring groups in both censuses.}
\item{seg_form}{Compare the extinct generations with the census in age \code{"groups"}, or at
\code{"exact"} ages.}
\item{average}{How their ratios are averaged over age. By default it is the mean, but the
trimean for \code{"preston_coale"}.}
\item{growth_from}{Where \code{"seg_delta"}, \code{"ggb_seg"} and \code{"preston_coale"} get the
growth that the counts miss: from the intercept of the growth \code{"balance"} line, or as the
value that makes the ratios by age \code{"level"}.}
\item{growth_rate}{The yearly growth rate for \code{"preston_coale"}, if it is known.}
\item{deaths_lag}{With one census, the years from its date to the middle of the deaths' period.}
\item{under_five_mortality}{For \code{"adair_lopez"}, the true probability of dying before age
5, such as 0.04.}
\item{under_five_completeness}{For \code{"adair_lopez"}, the registered under-five mortality
over the true one. With it the paper's model 1 is used, and without it model 2.}
\item{country}{For \code{"adair_lopez"}, the country whose published effect is added: its
English name, or a name for each value of a key.}
\item{by_age}{Give a row for each five-year group, with the points of the diagnostic plots.}
\item{by}{The columns that tell populations apart, besides year and sex. By default they are
detected.}
\item{errors}{What to do about a population that cannot be estimated, which gets empty values
and a reason in the column \code{status}. \code{"warn"} gives one warning with the counts,
\code{"raise"} stops with an error, and \code{"ignore"} does neither.}
\item{...}{Must be empty: give the options by name.}
}
\details{
The method is as published (Hill 1987; Bennett and Horiuchi 1984; Hill, You and Choi 2009).
Completeness is stated against the mean of the two censuses. Each source's own figure is that
times the column census_coverage. The cautions are our own, and the coefficients of Adair and
Lopez were recovered from their published predictions. It needs deaths, and one census or two.
}
\value{
A data frame. A row for each population and method: the keys, \code{method}, and

\itemize{
\item \code{\link{completeness}}: dividing a reported death rate by it corrects that rate. It is
relative to the census, or to the mean of two, and so can exceed 1.
\item \code{census_ratio}: the coverage of the first census over that of the second.
\code{"seg"} takes it as 1.
\item \code{census_coverage}: the coverage of the exposure against the population that the
method takes as complete. Times \code{\link{completeness}}, it gives the figure of the method's
source.
\item \code{start_age}, \code{end_age}, \code{open_age} and \code{ex_open}: what was used.
\item \code{slope}, \code{intercept}, \code{ggb_start_age} and \code{ggb_end_age}: the growth
balance line.
\item \code{growth_rate}: that of the stable population, from one census.
\item \code{spread_by_method} and \code{spread_by_ages}: how far the highest estimate lies above
the lowest, among the methods, and among this range and ages 15 to 55, 30 to 65 and 40 to 70.
\item \code{status} and \code{caution}.
}

With \code{by_age} there are also \code{death_rate_above}, \code{entry_less_growth},
\code{on_line} and \code{in_line} for the growth balance, and \code{completeness_at_age} and
\code{in_average} for extinct generations.
}
