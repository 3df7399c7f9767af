"""Each module here turns one format of file into a grid of text cells."""
