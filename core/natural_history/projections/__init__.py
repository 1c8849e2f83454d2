"""What a model implies: lifetime outcomes, lead time, one person's outlook and the best exam ages."""
