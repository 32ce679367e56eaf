"""Which process may write a partition."""
