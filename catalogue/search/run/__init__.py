"""Carrying out plans: their shards, their state on disk, and the workers."""
