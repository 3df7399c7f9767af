"""Who may hold which prizes, how they are awarded, and what they are worth."""
