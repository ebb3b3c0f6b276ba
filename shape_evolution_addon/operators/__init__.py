"""The buttons, which scripts can call too."""
