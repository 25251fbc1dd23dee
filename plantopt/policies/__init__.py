"""One item or protection at a time: gains, and the cost of a gap between jobs."""
