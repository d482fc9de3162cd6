"""The synthesis plugins, the pass and the ``form`` stage."""
