"""What the running venue reads back from its records."""
