"""A message as text: its fields, and their names and meanings."""
