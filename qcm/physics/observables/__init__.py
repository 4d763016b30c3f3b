"""What can be asked of a point: cumulants, yields, correlations and their errors."""
