"""An event generator. It shares the particle data with the calculation, and no mathematics."""
