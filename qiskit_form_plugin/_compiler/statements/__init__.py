"""What is computed, onto which qubit, and when it is undone. No gate set is chosen here.

A *literal* is ``q + 1`` for "qubit q is 1" and ``-(q + 1)`` for "qubit q is 0", as in DIMACS. A
*cube* is a tuple of literals that must all hold. Statements come in three strengths:

* a *toggle* flips its target, and may leave junk that depends on the basis state: a phase, or a
  value on a qubit that the gate set keeps for that;
* a *strict* toggle leaves at most a phase that does not depend on the target;
* an *exact* gate leaves nothing.

A toggle is enough wherever its inverse follows later.
"""
