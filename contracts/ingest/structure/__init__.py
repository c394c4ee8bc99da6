"""From lines to paragraphs and tables, and from those to clauses under their headings."""
