"""From blocks of cells to measured values: what each column is, and which are meant."""
