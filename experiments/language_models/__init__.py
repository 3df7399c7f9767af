"""Asking a language model for a move or a message. This package does not use Django."""
