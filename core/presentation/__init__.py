"""Results as headline, tables, chart descriptions and notes."""
