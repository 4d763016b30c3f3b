"""The paper's calculations: its chain of stages at each energy, and its figures' numbers.

Start with `first_stage.py` and `stage_chain.py`, which lead from p̄/p to the cumulants in the rows
of `point_tables.py`. The two scans give Figs. 1 and 2, and `readings.py` gives Fig. 3 under each
reading of the method. `departures.py` names the settings that are not the paper's.
"""
