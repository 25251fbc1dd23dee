"""The best steady policy for an item alone: how often to replace, clean or inspect it."""
