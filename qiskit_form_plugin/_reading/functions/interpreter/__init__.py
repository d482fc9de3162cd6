"""Follow a function's syntax tree.

Three classes build on one another: those of ``evaluation.py``, ``flow.py`` and ``statements.py``.
``log.py`` notes each value for the self-check.
"""
