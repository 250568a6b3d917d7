"""Templates, their formula language and their generators: template + seed → variant."""
