"""Material constants fitted to specimen results."""
