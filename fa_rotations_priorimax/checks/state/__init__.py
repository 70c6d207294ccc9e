"""What the rules look at: a scale as it is today, its baseline, and the two compared."""
