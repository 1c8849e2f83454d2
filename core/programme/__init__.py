"""What a programme does to deaths, harms and cost."""
