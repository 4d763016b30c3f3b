"""The quantities that a model can calculate: cumulants, yields, correlations and their errors.

weights.py reads an observable's name as a weight for each species. Start with statistics.py, which
calculates from those weights. sampling_errors.py gives the statistical errors of a finite sample of
events, and table_quantities.py the quantities that tables of measurements hold.
"""
