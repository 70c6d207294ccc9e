"""Methods behind the rules. They see only arrays and texts, and know nothing of scale files."""
