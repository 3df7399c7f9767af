"""The sockets, and the background work of the process that serves them."""
