"""The pages of the planning data."""
