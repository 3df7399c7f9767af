"""Computing measures, inference and a report from logs. This package does not use Django."""
