"""The numerical tools, which involve no physics.

`precision` has the extended-precision numbers and the type `Array`; start there. There are three
kinds of truncated power series: `series` in one variable, `jets` in two, and `multivariate` in any
number, indexed by `monomials`. `moments` converts between moments and cumulants, and
`least_squares` has χ² and its minimiser.
"""
