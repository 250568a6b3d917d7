"""The physics: pure functions on numbers and arrays, in metres, tonnes and degrees."""
