"""Typed results. `to_dict()` is what `--json` prints, and `schemas/` describes it."""
