"""The brief: what a designer asks for, read, checked and written."""
