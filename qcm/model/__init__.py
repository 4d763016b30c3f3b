"""`Model`, which turns a user's settings into the form that the physics takes.

settings.py declares each setting once, and model.py has the class. The other modules check the
settings' values, and read the tables that they name.
"""
