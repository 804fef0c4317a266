"""The series, the recipes for matrices, and their planner. No I/O, and no database."""
