"""What the back office can ask of PostgreSQL. Each query is made for a viewer, and what that
viewer may not see never leaves the database."""
