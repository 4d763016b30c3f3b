"""The cumulants of an observable X in a centrality class (docs/centrality.md).

A class is a range of the reference multiplicity M. joint.py gives the joint generating function of
X and M at a fixed number N of participants. classes.py sums it over N, and finds the cumulants at
each M. Start with route.py, which averages them over the class and estimates the error.
"""
