"""The fit of the `participants` model, its variants, and what it predicts."""
