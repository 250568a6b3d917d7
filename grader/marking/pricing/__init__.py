"""What each error costs, from the explanation and the graph alone."""
