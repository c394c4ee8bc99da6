"""The pages of runs and plans."""
