"""The operations, in a module for each area. The catalog imports every module here."""
