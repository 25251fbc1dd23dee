"""Quantities, dates, errors and files: what every other package needs."""
