"""An open options exchange that speaks FIX."""

from venue import old_paths

old_paths.install()
