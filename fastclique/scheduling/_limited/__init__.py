"""Schedules under `max_zones` and `max_users`. Calls without limits never import this."""
