"""Sitting an issued sheet, and handing it in."""
