"""Two censuses and the deaths between them, as one table."""
