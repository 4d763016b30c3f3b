"""The cumulant generating function K(t) = log E[exp(tX)] from its saddle point.

K is of size x from the start, so nothing cancels, and the cost does not depend on x.
docs/method.md has the derivation.
"""
