"""Planning a mission: drawing what each of its changes hits and brings."""
