"""Tables as users save them, and the lives and ages in their work orders."""
