"""`keelmark practice`: the home screen, and the way from it to every other screen."""
