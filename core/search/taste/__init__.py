"""Learning the designer's taste from picks, and from the designs that were passed over."""
