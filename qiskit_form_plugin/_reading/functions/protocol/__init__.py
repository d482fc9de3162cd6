"""Python's own rules for names, operators, attributes and iteration, whatever the types are.

Each finds the method that Python would call, and hands it to ``calling``. ``native.py`` lets Python
run what can reach no stand-in.
"""
