"""When moves count: together at the end of a round, or each as it arrives."""
