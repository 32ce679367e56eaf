"""PostgreSQL, the only durable store."""
