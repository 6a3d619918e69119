\name{check_setup}
\alias{check_setup}
\title{Say What the Verbs Still Need}
\description{
  The verbs need the R package reticulate, and Python 3.11 or later with the library
  pandas-oldage. This function starts Python, and names the first thing that is missing together
  with its cure.
}
\usage{
check_setup(quiet = FALSE)
}
\arguments{
  \item{quiet}{Print nothing.}
}
\details{
  The environment variable \env{RETICULATE_PYTHON} chooses the Python. If it is not set, the Python
  that has the command \command{oldage} on the path is suggested to reticulate. A session of R
  keeps the first Python that it starts, so restart R after a change.
}
\value{Invisibly, whether the verbs can run.}
\examples{
\donttest{check_setup()}
}
