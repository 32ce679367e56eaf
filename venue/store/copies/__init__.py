"""Records outside the database: backups and archives."""
