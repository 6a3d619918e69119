% Written by generate.py from the Python library. Do not edit by hand.
\name{read_hld}
\alias{read_hld}
\title{Read a file of the Human Life-Table Database, with all its life tables}
\description{
Read a file of the Human Life-Table Database, with all its life tables.
}
\usage{
read_hld(path, ..., open_rate = "published")
}
\arguments{
\item{path}{The file, as the HLD gives it for one country.}
\item{open_rate}{The HLD recalculates each table, and its \code{m(x)} for the open group can be
far from the source's: different populations often share one value. \code{"published"} sets the
open group's \code{mx} to \code{1 / e(x)Orig} and takes \code{ex} from \code{e(x)Orig}, where
the file has it, with a warning if that changes a rate by over 1\%. \code{"recalculated"} keeps
\code{m(x)} and \code{e(x)}.}
\item{...}{Must be empty: give the options by name.}
}
\value{
A data frame. The keys \code{country}, \code{region}, \code{residence}, \code{ethnicity},
\code{socdem}, \code{version}, \code{ref_id}, \code{table_type}, \code{year} (midway between
\code{year1} and \code{year2}), \code{year1}, \code{year2} and \code{sex}; then \code{age},
\code{open}, \code{mx}, \code{qx}, \code{lx}, \code{dx} and \code{ex}.
}
