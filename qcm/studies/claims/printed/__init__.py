"""The paper's formulas exactly as it prints them, so that a verdict can test each.

`counting.py` has the formulas for the number of queues F, and `decays.py` Eqs. (62)-(64).
"""
