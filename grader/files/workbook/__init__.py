"""The one reader of .xlsx, .ods and .xls files. Nothing is calculated."""
