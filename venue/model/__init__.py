"""The market's vocabulary. This package imports nothing else of ours."""
