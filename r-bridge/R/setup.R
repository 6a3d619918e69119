# Finding the Python library, and saying what is missing if that fails.

python <- new.env()

python_library <- function(call = NULL) {
  if (!is.null(fault <- setup_fault())) refuse(fault, call, "oldage_setup")
  python$library
}

# The Python beside the command `oldage` has the library, unless the user has chosen another.
suggest_python <- function() {
  command <- Sys.which("oldage")
  if (!nzchar(command)) return(invisible())
  beside <- file.path(dirname(normalizePath(command)), c("python", "python.exe"))
  for (path in beside[file.exists(beside)]) reticulate::use_python(path, required = FALSE)
}

# The first thing that is missing, with its cure; or NULL, and then the library is loaded.
setup_fault <- function() {
  if (!is.null(python$library)) return(NULL)
  if (!requireNamespace("reticulate", quietly = TRUE)) {
    return("The R package reticulate is missing. Run: install.packages(\"reticulate\")")
  }
  choose <- paste(
    "restart R and run Sys.setenv(RETICULATE_PYTHON = \"path/to/python\") before anything else,",
    "with the path of a Python that has pandas-oldage."
  )
  chosen <- Sys.getenv("RETICULATE_PYTHON")
  if (!reticulate::py_available()) {
    if (!nzchar(chosen)) suggest_python()
    if (!chosen %in% c("", "managed") && !file.exists(chosen)) {
      return(paste0(
        "RETICULATE_PYTHON is ", chosen, ", which does not exist. To cure it, ", choose
      ))
    }
  }
  # In a clone, reticulate takes pyproject.toml for a sign of Poetry, and warns in vain.
  loaded <- tryCatch(
    suppressWarnings(reticulate::import("pandas_oldage._rbridge.verbs")), error = identity
  )
  if (!inherits(loaded, "error")) {
    python$library <- loaded
    return(NULL)
  }
  cause <- trimws(conditionMessage(loaded))
  if (!reticulate::py_available()) {
    return(paste0(
      "Python could not be started (", cause, "). Install Python 3.11 or later; then ", choose
    ))
  }
  used <- reticulate::py_config()
  if (numeric_version(as.character(used$version)) < "3.11") {
    return(sprintf(
      "%s is Python %s, and 3.11 or later is needed. To cure it, %s",
      used$python, as.character(used$version), choose
    ))
  }
  what <- if (grepl("No module named 'pandas_oldage'", cause, fixed = TRUE)) {
    "is not installed"
  } else {
    paste0("is too old or cannot be loaded (", strsplit(cause, "\n")[[1]][1], ")")
  }
  sprintf(
    paste(
      "pandas-oldage %s in %s. In a clone of pandas-oldage, run this in a shell, and restart R:",
      "  %s -m pip install \".[all]\"", "Or %s",
      sep = "\n"
    ),
    what, used$python, shQuote(used$python), choose
  )
}

check_setup <- function(quiet = FALSE) {
  fault <- setup_fault()
  if (is.null(fault) && length(lacking <- setdiff(verb_names, python$library$names()))) {
    fault <- paste0(
      "The Python library is older than this package, and lacks ", toString(lacking),
      ". Install both from one clone of pandas-oldage."
    )
  }
  if (!quiet) {
    ready <- function() paste("All is ready. The verbs run in", reticulate::py_config()$python)
    message(if (is.null(fault)) ready() else fault)
  }
  invisible(is.null(fault))
}
