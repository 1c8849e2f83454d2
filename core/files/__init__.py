"""Reading every kind of table."""
