# Values as bytes, to and from Python. pandas_oldage/_rbridge/wire.py describes the format.

wire_kinds <- c("null", "numbers", "flags", "texts", "list", "table")

encode <- function(value) {
  out <- rawConnection(raw(), "wb")
  on.exit(close(out))
  put <- function(x) writeBin(x, out, endian = "little")
  begin <- function(kind, size) put(c(match(kind, wire_kinds) - 1L, size))
  write_value <- function(x) {
    if (is.null(x)) {
      begin("null", 0L)
    } else if (is.data.frame(x)) {
      begin("table", nrow(x))
      write_value(unname(Map(pack_column, names(x), x)))
    } else if (is.list(x)) {
      begin("list", length(x))
      for (item in c(list(as.character(names(x))), x)) write_value(item)
    } else if (is.character(x)) {
      bytes <- lapply(utf8(x), charToRaw)
      begin("texts", length(x))
      put(unname(lengths(bytes)))
      put(as.raw(unlist(bytes)))
    } else {
      begin(if (is.logical(x)) "flags" else "numbers", length(x))
      put(as.double(x))
    }
  }
  write_value(value)
  rawConnectionValue(out)
}

# In the C locale R would escape the bytes of text that is already UTF-8, so those stay.
utf8 <- function(x) {
  x[is.na(x)] <- "NA"
  other <- Encoding(x) == "latin1" | !validUTF8(x)
  x[other] <- iconv(enc2utf8(x[other]), "UTF-8", "UTF-8", sub = "byte")
  x
}

decode <- function(bytes) {
  source <- rawConnection(bytes)
  on.exit(close(source))
  take <- function(what, count) readBin(source, what, count, endian = "little")
  read_value <- function(...) {
    head <- take("integer", 2)
    size <- head[2]
    switch(wire_kinds[head[1] + 1],
      null = NULL,
      numbers = take("double", size),
      flags = take("double", size) == 1,
      texts = {
        texts <- vapply(take("integer", size), function(n) rawToChar(take("raw", n)), "")
        `Encoding<-`(texts, "UTF-8")
      },
      list = {
        labels <- read_value()
        `names<-`(lapply(seq_len(size), read_value), if (length(labels)) labels)
      },
      table = {
        columns <- read_value()
        labels <- vapply(columns, `[[`, "", "name")
        list2DF(`names<-`(lapply(columns, unpack_column), labels), size)
      }
    )
  }
  read_value()
}

# Python's request is the name of a function here and its arguments. An error goes back as text.
respond <- function(bytes) {
  request <- decode(bytes)
  encode(tryCatch(
    list(value = do.call(request$name, request$arguments)),
    error = function(error) list(error = conditionMessage(error))
  ))
}
