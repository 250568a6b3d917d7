"""Reading the files that people write, and saying where a fault lies in them."""
