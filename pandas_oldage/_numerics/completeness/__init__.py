"""The death distribution methods, which compare registered deaths with one census or two."""
