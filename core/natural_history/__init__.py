"""What screening does over a lifetime."""
