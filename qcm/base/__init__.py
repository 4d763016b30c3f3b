"""What every layer of qcm shares. This package imports from no other part of qcm.

Start with `errors` for the exceptions and warnings, and `measured` for the types of measured data.
`cuts` has the acceptance window, `limits` the largest accepted inputs, `wording` the helpers for
messages, and `numerics` the mathematics that involves no physics.
"""
