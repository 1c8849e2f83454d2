"""The window. Tabs collect options and show reports; the statistics are in `core`."""
