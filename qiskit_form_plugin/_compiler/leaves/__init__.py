"""Leaf compilers: each turns one kind of constraint into blocks that toggle a flag."""
