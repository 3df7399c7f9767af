"""Writing, reading and verifying the export folder. This package does not use Django."""
