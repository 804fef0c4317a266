"""Lines to pieces, which nothing changes afterwards."""
