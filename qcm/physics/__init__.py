"""The model, in the paper's order: rule, counting, hadrons, fluctuations, decays, fit.

It reads no file and draws no figure. `point.Point` is what its routes take.
"""
