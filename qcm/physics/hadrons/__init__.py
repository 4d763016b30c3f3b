"""The hadrons: which there are, their names, and their moments (Sec. 5 of the paper).

Start with particles.py, which has the flavours and the 29 quark contents. table.py lists the
hadrons that each content can become, and names.py reads the ways to spell them. kernels.py has the
part of Eq. (46) that depends on the combination rule.
"""
