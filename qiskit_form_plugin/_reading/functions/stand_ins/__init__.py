"""The values of ours that stand for the user's, and how two are joined after a branch.

Integers are in ``traced.py``, floats in ``weighted.py``, and values of no one type or length in
``varying.py``. ``heap.py`` joins any two, and changes containers for just some inputs.
"""
