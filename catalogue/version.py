"""The release, as recorded with each import and run."""

__version__ = "0.3.0"
