"""Decay chains and their effect on the counted numbers (Sec. 7 of the paper).

table.py holds and checks the decay channels, and in_use.py picks the channels that a model needs.
Start with spectrum.py, which gathers all that happens to a hadron after it forms. response.py turns
a `Spectrum` into the generating function that the calculation takes.
"""
