"""The fast path for long files, which only accepts."""
