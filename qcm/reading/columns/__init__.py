"""The second step of reading measurements: from blocks of cells to values with their conditions.

Start with series.py, which reads one column of values. layout.py decides what each column holds,
from the labels that label_parser.py parses. clauses.py and prose.py add what titles and comments
say, and selection.py picks the columns and rows that the user means. For a refused table,
way_out.py tries the guesses of guesses.py to find a command that reads it.
"""
