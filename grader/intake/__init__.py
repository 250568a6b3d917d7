"""What students handed in: finding the files, and whose they are."""
