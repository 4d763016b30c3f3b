"""Storing results as Parquet and CSV, and exporting them."""
