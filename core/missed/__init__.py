"""How many cases were missed: repeated tests and two tests."""
