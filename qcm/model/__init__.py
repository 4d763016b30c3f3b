"""`Model`, which turns a user's settings into the `ResolvedModel` that the physics takes.

Start with settings.py, which declares each setting once, and then model.py, which has the class.
options.py checks single values. tables.py reads the hadrons and decays, selecting.py the estimator
and geometry of a centrality class, and systems.py the colliding nuclei.
"""
