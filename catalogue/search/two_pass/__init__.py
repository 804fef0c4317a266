"""Propus families by the parity shortcut: one pass over F and one over B, then a join."""
