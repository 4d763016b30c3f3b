"""An event generator, which checks the calculation and writes events for users.

It shares the particle data with the calculation, and no mathematics. Start with `run`, which
generates batches and fills a histogram, from which `statistics` estimates the cumulants.

The models of a closed window use `windows`, with `quark_numbers`, `plan` and `kernel`. The
`rapidity` model uses `collisions`, and `kinematics` if its decays are to conserve momentum.
`classes` selects a centrality class, and `glauber` makes the tables of participants.
"""
