"""The Django app that runs studies."""
