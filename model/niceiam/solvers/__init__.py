"""IPOPT, forward simulation and the search over kinks, for any model built from the parts."""
