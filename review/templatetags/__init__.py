"""Filters for the review pages."""
