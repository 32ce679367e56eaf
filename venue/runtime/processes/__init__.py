"""The venue's processes: its own, the back office's, and a temporary venue's."""
