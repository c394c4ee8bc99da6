"""Filters and tags for every page."""
