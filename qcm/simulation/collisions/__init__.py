"""Whole events of the `rapidity` model, parton by parton and with momenta."""
