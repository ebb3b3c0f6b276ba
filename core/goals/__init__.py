"""What a designer wants of each metric, and the score that follows."""
