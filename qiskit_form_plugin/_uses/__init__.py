"""What people do with an oracle: searches, outlines, pictures and the command."""
