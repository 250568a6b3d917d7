"""The formula language: parsed into trees, and run by closures. No text reaches `eval`."""
