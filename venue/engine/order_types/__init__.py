"""The terms beyond a plain order's: which go together, stop orders, and dated orders."""
