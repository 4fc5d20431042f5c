"""What the workflow needs besides the mathematics: its config, its files and its tables."""
