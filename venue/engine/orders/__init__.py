"""The way into every market: new orders, cancels and replaces, and what each sets off."""
