"""Events whose decays conserve energy and momentum.

`plan` lays out each species' width and flight, and `kernel` is the loop that uses them. The
partons, the species and the channels are drawn as in `collisions`, from the same random streams.
"""
