"""Compiled building blocks that know no method."""
