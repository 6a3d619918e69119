# Run by Rscript, with the files of the R package as its arguments. Each line of input names a
# file with a request. The answer replaces the request, and a line of output says so.

package <- new.env(parent = asNamespace("stats"))
for (path in commandArgs(trailingOnly = TRUE)) sys.source(path, envir = package)

input <- file("stdin", "r")
while (length(path <- readLines(input, 1, encoding = "UTF-8"))) {
  if (.Platform$OS.type == "unix") Encoding(path) <- "unknown"
  writeBin(package$respond(readBin(path, "raw", file.size(path))), path)
  cat("answered\n")
  flush(stdout())
}
