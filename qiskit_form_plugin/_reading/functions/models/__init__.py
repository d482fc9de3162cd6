"""Models of the built-in functions and methods, and of NumPy's. ``library.py`` lists them."""
