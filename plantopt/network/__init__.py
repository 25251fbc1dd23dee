"""The plant as a graph: what a failure stops, what a stop costs, what backs up what."""
