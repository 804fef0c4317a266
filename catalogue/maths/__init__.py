"""Groups, parameter sets, families, equivalence, series and matrices. No I/O."""
