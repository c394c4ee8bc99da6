"""PDFs and pictures: words with their places, from the text layer or by OCR."""
