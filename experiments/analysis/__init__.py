"""From logs to measures, inference and a report. No Django, and no database."""
