"""A seat's instructions as text, in the study's language. It needs no Django."""
