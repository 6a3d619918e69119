\name{censuses}
\alias{censuses}
\alias{ggb}
\alias{seg}
\alias{ggb_seg}
\title{Completeness of Registered Deaths, from Two Censuses}
\description{
  \code{censuses} holds two censuses of one population and the deaths between them, summed to
  five-year groups. \code{ggb} is the generalized growth balance, and \code{seg} the method of
  synthetic extinct generations. \code{ggb_seg} brings the first census to the coverage of the
  second by the growth balance, and then applies \code{seg}. All are as published, assume that
  ages are right and that coverage is the same at all adult ages, and need no Python.
}
\usage{
censuses(age, pop1, pop2, deaths, years, migrants = NULL,
         sex = c("total", "female", "male"), open_age = NULL)
ggb(counts, ages = c(30, 65), fit = "sd_ratio", growth_form = "difference",
    birthdays = "cohort")
seg(counts, ages = c(30, 65), ex = "west", delta = 0, seg_form = "groups",
    birthdays = "cohort", average = "mean")
ggb_seg(counts, ages = c(30, 65), ex = "west", ggb_ages = ages,
        fit = "sd_ratio", growth_form = "difference", seg_form = "groups",
        birthdays = "cohort", average = "mean")
}
\arguments{
  \item{age}{The increasing lower bounds of the age groups, of which the last is open.}
  \item{pop1, pop2}{The counts of the first and the second census.}
  \item{deaths, migrants}{The registered deaths and the net immigrants of an average year.}
  \item{years}{The time between the censuses.}
  \item{sex}{It selects the model life tables.}
  \item{open_age}{Pool the ages from here on. By default it is the last group, but 95 at most.}
  \item{counts}{A result of \code{censuses}.}
  \item{delta}{A number to add to every growth rate, for censuses of unequal coverage. The
    \code{intercept} from \code{ggb} is the usual one.}
  \item{ages, ggb_ages, ex, fit, growth_form, birthdays, seg_form, average}{As for
    \code{\link{completeness}}.}
}
\value{
  The three methods give a list. Dividing a reported death rate by its \code{completeness}
  corrects that rate, and \code{census_ratio} is the coverage of the first census over that of
  the second. It also has the \code{ages} used, and the \code{slope} and \code{intercept} of the
  line or the life expectancy \code{ex_open} of the open group.
}
\seealso{\code{\link{completeness}} takes a data frame of many populations.}
\examples{
# A stationary population in which 80 of every 100 deaths are registered.
age <- seq(0, 95, 5)
alive <- function(x) 1e5 * exp(-0.002 * x - 0.0005 * expm1(0.09 * x))
people <- mapply(function(from, to) integrate(alive, from, to)$value, age, c(age[-1], 120))
deaths <- 0.8 * -diff(alive(c(age, 120)))
counts <- censuses(age, people, people, deaths, years = 10, sex = "female")
c(ggb(counts)$completeness, seg(counts)$completeness, ggb_seg(counts)$completeness)
}
