"""Twisted families, found by solving in a quotient of the group and lifting step by step."""
