"""Free working: the worksheet's cells are found in a student's own lines, and marked as always."""
