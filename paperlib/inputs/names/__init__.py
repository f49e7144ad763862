"""What a cell means: as a number, as an age, or as the name of a quantity or a label."""
