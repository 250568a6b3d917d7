"""A class's figures: the class report, and the pack for an external examiner."""
