"""A seat's instructions as text and pictures, in the study's language. It needs no Django."""
