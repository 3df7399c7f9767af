"""The study file, and the design that it describes. This package does not use Django."""
