"""Users' tables, and the shipped ones, as typed values."""
