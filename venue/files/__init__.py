"""Users' files: the one way from bytes to text, to a table's rows, and to dates and numbers."""
