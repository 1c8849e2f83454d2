"""Which k-of-n protocol to use."""
