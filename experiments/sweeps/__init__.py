"""Many auctions, over structures, numbers of DMs and matrices, and their delays. No Django."""
