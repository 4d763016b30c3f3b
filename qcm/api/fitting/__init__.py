"""The χ² fit that `infer` and the workflow's fits share. Start with `likelihood` and `minimum`.

likelihood      χ² of a model against measurements at several energies
free_settings   the likelihood of `infer`, which calculates the whole model at each step
start           the starting values
minimum         the search for the minimum, with the errors there from `covariance`
other_minima    the search for a second minimum
intervals       the intervals at Δχ² = 1
result          `Inference`, which `infer` returns
"""
