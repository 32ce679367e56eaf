"""Certification: a script language, a suite written in it, and a guided test of a broker."""
