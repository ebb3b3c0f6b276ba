"""Buildings that are carved from the envelope of their site, and may be added to again."""
