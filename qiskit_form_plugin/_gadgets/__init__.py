"""Small Clifford+T constructions that every method builds on.

A literal is ``q + 1`` for "qubit q is 1" and ``-(q + 1)`` for "qubit q is 0", as in DIMACS. A cube
is a tuple of literals that must all hold. Gadgets come in three strengths:

* a *toggle* flips its target, with any phases that depend on the basis state;
* a *strict* toggle has phases that do not depend on the target;
* an *exact* gate has none.

A toggle is enough wherever its inverse follows later.
"""
