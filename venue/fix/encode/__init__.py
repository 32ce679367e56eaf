"""Writes message bodies. Nothing here decides who gets them."""
