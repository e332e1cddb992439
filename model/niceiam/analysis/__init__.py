"""Measures that are computed from results."""
