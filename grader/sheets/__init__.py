"""Answer sheets: written as CSV, TSV, XLSX, TOML or JSON, and read back as students save them."""
