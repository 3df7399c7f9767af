"""The export folder: writing it, reading it and verifying it. No Django."""
