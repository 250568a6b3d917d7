"""Each module has the routes of one screen, in a blueprint called `screen`."""
