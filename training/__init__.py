"""Trains the reader's classifiers: `python -m training`."""
