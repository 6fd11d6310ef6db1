"""What a network is, the reservoir, and how either is wired and run."""
