"""Check a circuit against a gate's meaning. Nothing here imports synthesis."""
