"""A seeded sweep over the documented range: python -m tests.sweep FIRST_SEED SECONDS

Every call must be refused, or be right within its stated error. It must warn if that error is
above its route's tolerance. The truth is a conserved charge, an exact Markov chain, the other
route, or events.
"""
