"""Goals, scoring, and the measures that all languages share."""
