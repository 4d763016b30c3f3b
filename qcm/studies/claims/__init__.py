"""The paper's checkable statements, each with a verdict that code derives.

`printed_*` hold the paper's formulas exactly as it prints them. The calculation uses none of them.
"""
