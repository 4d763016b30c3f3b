"""Seeded sweeps: python -m tests.sweep wide|ordinary FIRST_SEED SECONDS

Every call must be refused, warn, or be right within its stated error. The truth is a conserved
charge, an exact Markov chain, a sum over all quark numbers, the Taylor series alone, or events.
`wide` covers the documented range, and `ordinary` what a physicist might ask for.
"""
