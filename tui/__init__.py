"""The terminal app. It shows and collects; it decides no mark."""
