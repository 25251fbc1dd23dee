"""The plant's history under a policy, the tuning of policies, and the sharing out of runs."""
