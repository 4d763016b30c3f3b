"""The model, in the paper's order: rule, counting, hadrons, fluctuations, decays, fit.

Equations and sections are those of the paper, as docs/method.md explains. The package reads no
file and draws no figure. `resolved_model.ResolvedModel` is what its routes take.
"""
