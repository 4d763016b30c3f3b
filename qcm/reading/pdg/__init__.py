"""Rebuilding the shipped tables from the Particle Data Group's `pdg` package, for `qcm decays`.

Start with ground.py, which writes the decays of the ground states. excited.py writes the table of
hadrons and the decays of the excited states, which isospin.py splits by charge.
"""
