"""New settings for a venue that is running."""
