"""URL patterns, by part of the workbench."""
