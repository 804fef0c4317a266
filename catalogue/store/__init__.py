"""The SQLite file: its tables, the one door into it, and the questions that it answers."""
