"""The bridge to R. Importing it never starts R."""
