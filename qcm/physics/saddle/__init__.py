"""The second route: the cumulant generating function K(t) = log E[exp(tX)] from a saddle point.

K is of size x from the start, so nothing cancels, and the cost does not depend on x. docs/method.md
has the derivation, and defines the symbols P, D, G, Q, f, w, ξ and θ.

For cumulants, start with `route.Saddle`. It solves the equations as power series in t with
`expansion`, and takes its errors from `two_loops` and `accuracy`. For P(X), start with
`distribution`, which solves them at complex t with `contour`, and asks `lattice` which values X can
take. Both use `system` for the quarks and `queues` for their combination.

In shapes, `batch` counts the problems that are solved together, such as models or observables.
`contents` counts the hadrons' flavour contents, and `length` the coefficients of a series in t.
`phi` is φ = E[exp(tX)] for one hadron of each content, of shape (batch, contents, length).
"""
