"""Pieces to records: cutting, readings, judging and messages."""
