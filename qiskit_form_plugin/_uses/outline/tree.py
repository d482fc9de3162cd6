"""The tree that an oracle really uses, read off its outline."""

from __future__ import annotations

from ..._compiler.trees.branch import Branch
from .boxes import Box
from .outline import Outline


def tree_of(outline: Outline) -> Branch:
    def branches(box: Box) -> tuple[Branch, ...]:
        """Each forward run of a constraint or a group, once."""
        found: list[Branch] = []
        for child in box.children:
            if child.label and child.tests and not child.undoes:
                inner, target = branches(child), child.label.target
                wire = "" if target is None else outline.captions.wires[target]
                own = Branch(
                    outline.captions.of(child), wire, outline.captions.tests(child, 0), inner
                )
                found += [own] if wire or not inner else inner
        return tuple(dict.fromkeys(found))

    return Branch(f"root ({outline.plan.construction})", "root", "", branches(outline.whole))
