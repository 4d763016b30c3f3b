"""What every part shares: errors, limits, paths, measured values and numerics."""
