"""Tables of figures. Each kind has `recognise(header, given)` for its plans, and `read(plan)`."""
