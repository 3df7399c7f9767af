"""Running many auctions over structures, numbers of DMs and matrices, and modelling their delays.

This package does not use Django.
"""
