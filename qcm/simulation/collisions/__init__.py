"""Whole events of the `rapidity` model, made parton by parton and with momenta.

Start with `batches`. It passes the tables of `plan` to the compiled loop in `kernel`. For a
centrality class, `reach` says which numbers of participants have to be generated.
"""
