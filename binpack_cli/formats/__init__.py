"""Input formats: bytes → text (`source`) → numbers (`numbers`) → drafts (one file a format) → instances."""
