"""What is measured on a design of any language."""
