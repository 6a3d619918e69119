\name{oldage-package}
\alias{oldage-package}
\alias{oldage}
\title{Life Expectancy and Death Rates at Old Age}
\description{
  Life tables for populations whose deaths are incompletely registered, or whose oldest ages are
  misreported. The package has two parts.

  The \emph{verbs} take a data frame of any number of populations and return one, so they work
  with the pipe. They run in the Python library pandas-oldage, and give its numbers. Start with
  \code{\link{check_setup}} and \code{vignette("oldage")}.

  The \emph{functions of one population} are written in base R, and need no Python. Start with
  \code{\link{population}} or \code{\link{censuses}}. Where both parts have a name, such as
  \code{\link{life_table}}, a data frame goes to the verb.
}
\section{Tables}{
  A table has a row for each population and age. Its columns are \code{age} (the lower bound of the
  group, or a label such as \code{"80-84"}), and \code{deaths} and \code{exposure} or else the death
  rate \code{mx}. The highest age is the open group. \code{year}, \code{sex} and all other columns
  that tell populations apart are keys, and come back in the result. Missing values, factors and
  dates are kept, and a tibble gives a tibble. Usual spellings of the names are recognised, and
  \code{\link{tidy}} maps the rest.
}
\section{Values by population}{
  An option such as \code{growth_rate} or \code{ex} takes one number; or a vector named by the
  values of one key, such as \code{c(female = 0.02, male = 0.01)}; or a data frame with the keys
  and a column named as the option, such as the result of another verb.
}
\section{Conditions}{
  A verb signals an error of class \code{oldage_error} if the table or an option is wrong as a
  whole, with the further class \code{oldage_setup} if Python is not ready. If some populations
  have no result or a doubtful one, it gives one warning of class \code{oldage_warning}, and the
  columns \code{status} and \code{caution} say why.

  A function of one population signals an error of class \code{oldage_failure} if that population
  cannot be estimated. Its wrong arguments are plain errors.
}
\examples{
pop <- population(c(70, 75, 80), deaths = c(50, 60, 0), exposure = c(1500, 1000, 20))
tryCatch(classical(pop), oldage_failure = conditionMessage)
}
