"""DOCX, read from its XML: python-docx shows neither list numbers nor tracked insertions."""
