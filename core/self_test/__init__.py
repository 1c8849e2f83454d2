"""Checks an installation against published values, and writes a record that a centre can file."""
