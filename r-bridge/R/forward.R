# What every verb does: hand its arguments to the Python library, and bring back the table.
# The other end is pandas_oldage/_rbridge/verbs.py.

# Runs the verb that calls it. `data` is the name of the argument with the table, if it has one.
# Arguments that the user left out are not sent, so Python's own defaults hold.
forward <- function(verb, data = NULL) {
  caller <- parent.frame()
  call <- sys.call(-1)
  formal <- names(formals(sys.function(-1)))
  given <- Filter(
    function(name) !eval(call("missing", as.name(name)), caller), setdiff(formal, c("...", data))
  )
  arguments <- sapply(given, get, envir = caller, simplify = FALSE)
  if ("..." %in% formal) arguments <- c(arguments, eval(quote(list(...)), caller))
  tables <- Filter(is.data.frame, arguments)
  if (!is.null(data)) {
    table <- get(data, caller)
    if (!is.data.frame(table)) {
      refuse(sprintf("%s() takes a data frame, not a %s.", verb, class(table)[1]), call)
    }
    tables <- list(table)
    arguments <- c(tables, arguments)
  }
  if (startsWith(verb, "read_")) {
    paths <- labels_of(arguments) %in% c("", "path")
    arguments[paths] <- lapply(arguments[paths], path.expand)
    # Several paths in one vector, as from list.files(), count as several arguments.
    unnamed <- labels_of(arguments) == ""
    arguments <- c(as.list(unlist(arguments[unnamed], use.names = FALSE)), arguments[!unnamed])
  }
  result <- run_in_python(verb, arguments, call)
  if (length(tables)) like_input(result, tables[[1]]) else result
}

refuse <- function(text, call = NULL, class = NULL) {
  stop(errorCondition(text, class = c(class, "oldage_error"), call = call))
}

labels_of <- function(x) if (is.null(names(x))) character(length(x)) else names(x)

run_in_python <- function(verb, arguments, call) {
  library <- python_library(call)
  named <- labels_of(arguments) != ""
  object <- vapply(arguments, inherits, NA, "python.builtin.object") & named
  request <- encode(list(
    verb = verb, unnamed = plain(unname(arguments[!named])),
    named = plain(arguments[named & !object])
  ))
  reply <- lapply(do.call(library$answer, c(list(request), arguments[object])), decode)
  for (text in reply[[2]]$ours) {
    warning(warningCondition(text, class = "oldage_warning", call = call))
  }
  for (text in reply[[2]]$others) warning(simpleWarning(text, call))
  if (is.character(reply[[1]])) refuse(reply[[1]], call)
  reply[[1]]
}

# An option in the terms that encode() knows. A named vector becomes a named list.
plain <- function(x) {
  if (is.null(x) || is.data.frame(x)) return(x)
  if (is.matrix(x)) return(list(.matrix = lapply(asplit(x, 1), as.double), ages = dimnames(x)))
  if (is.list(x) || !is.null(names(x))) return(lapply(x, plain))
  if (inherits(x, c("Date", "POSIXt", "factor"))) return(as.character(x))
  if (!is.atomic(x)) {
    refuse(sprintf("An option cannot be a %s. Give numbers, text or a data frame.", class(x)[1]))
  }
  # A bare NA is logical, but stands for a missing number.
  if (is.logical(x) && anyNA(x)) as.double(x) else x
}

# Keys come back as the factors and dates that they were, and a tibble as a tibble.
like_input <- function(result, input) {
  for (name in intersect(names(result), names(input))) {
    before <- input[[name]]
    after <- result[[name]]
    if (inherits(before, "Date") && inherits(after, "POSIXct")) result[[name]] <- as.Date(after)
    if (!is.factor(before) || name == "age") next
    # The library rewrites some labels, such as "F" as "female".
    kept <- all(as.character(after) %in% c(levels(before), NA))
    if (kept || is.character(after)) {
      levels <- if (kept) levels(before) else unique(after)
      result[[name]] <- factor(after, levels, ordered = is.ordered(before))
    }
  }
  if (inherits(input, "tbl_df")) class(result) <- c("tbl_df", "tbl", "data.frame")
  result
}
