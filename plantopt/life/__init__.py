"""Life distributions and the mathematics on them. Knows nothing of plants."""
