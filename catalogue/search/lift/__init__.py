"""Families of any shape, found by solving in a quotient of the group and lifting step by step."""
