"""From events to committed rows."""
