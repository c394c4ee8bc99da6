"""The search for a good plan, and a bound, where the exact model is too large to solve whole."""
