"""Files, expressions and models, each to a problem. Nothing here knows of circuits."""
