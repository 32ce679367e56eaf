"""The PostgreSQL server: finding its programs, running one, and its settings."""
