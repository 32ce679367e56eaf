"""How values, rows and messages are packed for storing."""
