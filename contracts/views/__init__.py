"""What every page is built on, and the parts of a document that a page shows."""
