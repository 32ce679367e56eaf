"""The venue of a test suite: on free ports and a database of its own, and quickly emptied."""
