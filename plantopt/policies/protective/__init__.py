"""Protective systems: their dead time, and the tests that keep it within a target."""
