"""Live play: the event store, the referee, the clock and the sockets."""
