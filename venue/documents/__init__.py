"""What every report is made of, and the one way to write it as text, as a page and as CSV."""
