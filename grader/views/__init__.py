"""Drawing a question, a solution or a report as text or SVG."""
