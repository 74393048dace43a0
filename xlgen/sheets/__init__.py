"""What each sheet holds (labels, formulas and values), free of any file format."""
