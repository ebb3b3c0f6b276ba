"""Floor plans: rooms in a right-angled outline, by a slicing tree or a dimensionless grid."""
