"""Text, LaTeX, JSON, YAML and tables: each finds the pieces in its kind of file."""
