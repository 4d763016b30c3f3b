"""The public face: `Model` and the functions beside it. `qcm/__init__.py` lists them."""
