"""The measurements in docs/performance.md, which `make bench` runs.

`__main__` lists the sections. Each is a module whose `rows()` yields a table, heading first.
"""
