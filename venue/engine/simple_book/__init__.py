"""Trading in one series: the matching of orders, and market makers' quotes."""
