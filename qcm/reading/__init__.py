"""Reading users' tables, and the shipped ones, into typed values.

The modules here each read one kind of table. Start with measured.py for cumulants and yields, or
with nucleus.py for a short example. They build on these packages:

files/    from a file of any format to headers and rows of text cells
cells/    what one cell says: a number, a centrality, a cut or a system
columns/  what each column of measurements holds, and under which conditions

pdg/ is separate from them. It rebuilds the shipped tables of hadrons and decays.
"""
