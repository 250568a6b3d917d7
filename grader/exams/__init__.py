"""An exam, from its file and a roster to the papers and the manifest that freezes them."""
