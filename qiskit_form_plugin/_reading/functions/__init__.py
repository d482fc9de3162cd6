"""A user's Python function, to a problem.

The function is *traced*: run on stand-ins for its arguments, which record each operation as a term.
Operator overloading cannot see a branch, so where the source is at hand we run its syntax tree, and
follow both arms. Libraries that rewrite control flow, such as ``diastatic-malt``, join only the
local variables of the arms. A list that one arm changes would be changed for both.
"""
