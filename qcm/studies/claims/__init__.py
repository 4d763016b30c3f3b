"""The paper's checkable statements, each with a verdict that code derives.

Start with `report.py`, which collects the verdicts from `counting.py`, `hadrons.py`, `scans.py`,
`energies.py` and `further.py`. `verdict.py` has the criteria, and `page.py` the page of verdicts.
`printed/` holds the paper's formulas exactly as printed. The calculation uses none of them.
"""
