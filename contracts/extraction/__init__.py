"""Readers that propose terms, and the layers that they are built from."""
