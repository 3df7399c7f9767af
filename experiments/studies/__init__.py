"""The study file, and the design that it describes. No Django."""
