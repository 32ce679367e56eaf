"""An open options exchange that speaks FIX."""
