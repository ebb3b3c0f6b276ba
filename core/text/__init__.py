"""Text as people save and type it: encodings, numerals, words and TOML tables."""
