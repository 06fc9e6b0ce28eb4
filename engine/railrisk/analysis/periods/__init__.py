"""This screening against an earlier one: what changed, where, and why."""
