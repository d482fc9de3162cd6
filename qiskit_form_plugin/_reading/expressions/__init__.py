"""Expressions, from their text to a problem. The text is parsed, and never evaluated."""
