"""Drawing a template's givens from a seed, or taking someone's own."""
