"""Plans: circuits as immutable data with shared parts, to be counted or turned into gates."""
