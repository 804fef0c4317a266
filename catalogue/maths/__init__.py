"""Groups, parameter sets, families, equivalence and arrays. No I/O, and no database."""
