"""From a grid of cells to a long table: what each row and column means."""
