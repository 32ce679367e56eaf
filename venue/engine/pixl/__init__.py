"""The PIXL auctions, simple and complex, with their responses and customer crosses."""
