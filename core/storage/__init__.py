"""Files that are written whole or not at all, run folders and the stored format."""
