"""What an oracle means: conditions on its inputs, as immutable values that can be evaluated."""
