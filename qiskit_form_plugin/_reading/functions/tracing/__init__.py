"""What is known while a function is traced: which inputs get here, and whether any does.

``trace.py`` holds that. ``unrolling.py`` and ``narrowing.py`` show that a loop on a variable ends.
"""
