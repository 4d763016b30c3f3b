"""Reading one cell or one part of a label: a number, a centrality, a cut, a system or a data set.

Start with `Label` in label.py, which holds all that is known about a value. vocabulary.py has the
words that labels are made of. given.py holds what the user states about a table, and notes.py
collects the reader's warnings.
"""
