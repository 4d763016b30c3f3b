"""The model itself. This package reads no file and draws no figure.

In the paper's order, its parts are `rule`, `counting`, `hadrons`, `fluctuations` with `taylor`,
`decays` and `fit`. Equation and section numbers are the paper's, as docs/method.md explains.

A route is a way to calculate cumulants. `taylor` is the paper's route, and `saddle` an independent
one, which `rapidity` and `centrality` build on. Start with `resolved_model.ResolvedModel`, which
every route takes, and `routes.estimate`, which chooses among them.
"""
