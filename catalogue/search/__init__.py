"""Search methods: families and a run record out. They know no database."""
