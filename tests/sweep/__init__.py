"""Sweeps of seeded random cases: python -m tests.sweep wide|ordinary FIRST_SEED SECONDS

Every call must be refused, warn, or be right within its stated error. The reference, called the
truth, is a conserved charge, an exact Markov chain, a sum over all quark numbers, the Taylor series
alone, or generated events. `wide` covers the documented range, with the cases of `cases`.
`ordinary` covers what a physicist might ask for. Start reading in `verdicts`.
"""
