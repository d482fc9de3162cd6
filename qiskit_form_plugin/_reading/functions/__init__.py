"""A user's Python function, to a problem.

The function is *traced*: run on stand-ins for its arguments, which record each operation as a term.
Operator overloading cannot see a branch, so where the source is at hand we run its syntax tree, and
follow both arms. That makes the reader a second Python, and each gap in it would be a wrong oracle.
Two rules guard against that.

1. Only exact types have ``models``. A subclass or a user's special method goes through its own
   source, or is refused. Python itself runs only what can reach no stand-in, and code with no
   source runs behind proxies.
2. ``self_check`` compares the trace with the real function: on every input where that is cheap, and
   else value by value on a sample.

``reading.py`` is the way in. Each folder imports only those before it: ``tracing``, ``stand_ins``,
``protocol``, ``models``, ``calling``, ``interpreter`` and ``self_check``.
"""
