"""Reading the user's objects, and making our own."""
