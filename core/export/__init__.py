"""Reports written out: terminal text, workbooks, Word and HTML for PDF."""
