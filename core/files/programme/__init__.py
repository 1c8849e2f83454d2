"""The tables of a programme: stages, rates, people by age and strategies."""
