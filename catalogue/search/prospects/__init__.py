"""Which spaces there are, which should be searched first, and the campaign that does so."""
