"""Arguments in, results out. Heavy imports wait until a command runs, to keep help quick."""
