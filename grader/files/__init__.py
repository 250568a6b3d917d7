"""Reading and writing files safely, whatever they hold: rosters, sheets or gradebooks."""
