"""The back office: one query layer, and the command line, API and console that it serves."""
