"""Event-by-event fluctuations of the quark numbers (Sec. 6 of the paper).

Start with models.py, which lists the fluctuation models, and law.py, which has the generating
function that describes them. joint.py derives the quarks' cumulants and moments from that function.
participants.py and rapidity.py hold two models that qcm adds to the paper's, and selection.py the
settings of a centrality class. realisable.py and cluster_size.py examine a user's table of
cumulants.
"""
