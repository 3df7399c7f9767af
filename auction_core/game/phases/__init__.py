"""The phases that can be added to the paper's offers, revision and award."""
