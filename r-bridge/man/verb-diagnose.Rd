% Written by generate.py from the Python library. Do not edit by hand.
\name{diagnose}
\alias{diagnose}
\title{Look for age heaping and for rates that flatten or fall, and advise an open age}
\description{
Look for age heaping and for rates that flatten or fall, and advise an open age.

It takes counts, a population alone, deaths alone or rates alone, in any age groups, and says
what it could not check. The tests and the rule for the open age are our own. A table that
passes may still be misreported: errors that change smoothly with age leave no sign.
}
\usage{
diagnose(data, ..., borrow = NULL, by = NULL, errors = "warn")
}
\arguments{
\item{data}{A data frame with a row for each population and age; see \code{?oldage} for its
columns.}
\item{borrow}{A key, such as the region, whose populations are also tested as one pool. A
population with too few counts then takes the pool's finding, unless its own counts contradict
it.}
\item{by}{The columns that tell populations apart, besides year and sex. By default they are
detected.}
\item{errors}{What to do about a population that cannot be estimated, which gets empty values
and a reason in the column \code{status}. \code{"warn"} gives one warning with the counts,
\code{"raise"} stops with an error, and \code{"ignore"} does neither.}
\item{...}{Must be empty: give the options by name.}
}
\details{
The method is our own. It needs counts or rates at one date.
}
\value{
A data frame. A row for each population: the keys, and

\itemize{
\item \code{suspect}: whether anything was found.
\item \code{\link{heaping}}: \code{"none"}, \code{"moderate"}, \code{"strong"} or \code{"not
checked"}.
\item \code{round_age_excess}: how far round ages exceed their surroundings; 0.2 is 20\%.
\item \code{old_age_rates}: \code{"rise"}, \code{"flatten"}, \code{"fall"}, or \code{"not
checked"} if there are too few ages or deaths to tell.
\item \code{rate_ratio}: the lowest ratio of the rates above 80 to the trend of ages 60 to 79.
\item \code{suspect_from}: the age from which the rates, or the counts, look wrong; else NA.
\item \code{advised_open_age}, and \code{advice}, which has all this in plain words.
\item \code{borrowed}, with \code{borrow}: whether a finding is that of the pool.
\item \code{status}.
}
}
