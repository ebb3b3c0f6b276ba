"""What a .blend stores of a brief."""
