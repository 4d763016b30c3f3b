"""The figures. Each is made by a function that takes rows or tables, and returns a `Plot`.

Start with `style.py` and `curves.py`, which all figures share. `paper.py` draws the paper's three
figures, `any_table.py` that of `qcm predict` and `qcm compare`, and `fitted/` those of the fitted
models. The other modules are named after the study that they draw.
"""
