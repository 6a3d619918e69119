# The columns of a data frame on their way to Python and back.
# pandas_oldage/_rbridge/columns.py describes the form, and refuses the kinds that it lacks.

kind_of <- function(x) {
  known <- intersect(c("ordered", "factor", "POSIXct", "Date"), class(x))
  if (length(known)) return(known[1])
  if (NCOL(x) != 1) return(class(unclass(x))[1])
  # Labels from Stata or SPSS only describe the values, which are plain.
  other <- if (!inherits(x, c("labelled", "haven_labelled"))) setdiff(oldClass(x), "AsIs")
  if (length(other)) paste(other, collapse = "/") else typeof(x)
}

pack_column <- function(name, x) {
  kind <- kind_of(x)
  labels <- character()
  numbers <- numeric()
  if (kind %in% c("character", "factor", "ordered")) {
    labels <- setdiff(if (is.factor(x)) levels(x) else unclass(x), NA)
    numbers <- match(as.character(x), labels) - 1
  } else if (kind %in% c("double", "integer", "logical", "Date", "POSIXct")) {
    numbers <- as.double(unclass(x))
    if (kind == "POSIXct") labels <- c(attr(x, "tzone"), "")[1]
  }
  list(name = name, kind = kind, numbers = numbers, labels = as.character(labels))
}

unpack_column <- function(column) {
  x <- replace(column$numbers, is.na(column$numbers), NA)
  switch(column$kind,
    character = column$labels[x + 1],
    factor = ,
    ordered = structure(
      as.integer(x + 1), levels = column$labels, class = unique(c(column$kind, "factor"))
    ),
    Date = .Date(x),
    POSIXct = .POSIXct(x, column$labels),
    as.vector(x, column$kind)
  )
}
