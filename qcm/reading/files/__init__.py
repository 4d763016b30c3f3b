"""The first step of reading: from a file to `Block`s, each a header with its rows of text cells.

Start with `read_one_table` in reader.py. containers.py finds the tables in a file, archive or
folder. delimited.py, grid.py and hepdata.py turn a table of each format into the blocks of
block.py, and values.py reads a row's energy, value and errors.
"""
