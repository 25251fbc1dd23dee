"""The plant file: its format, how it is read, and the plant that results."""
