"""The opening auction of each series, at the open and when a halt ends."""
