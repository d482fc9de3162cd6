"""Run a nearly classical circuit on many basis states at once. Nothing here knows of synthesis."""
