"""The tabs: options on the left, a report on the right."""
