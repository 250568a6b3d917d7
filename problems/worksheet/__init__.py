"""A template's cells and the graph of their formulas, from which key, hints and marks all come."""
