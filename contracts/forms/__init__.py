"""Form fields, and the forms for a term's value."""
