"""Grammars that are read off a treebank."""

import os
from collections.abc import Callable, Iterator

from horngram.api.arguments import FileName
from horngram.api.grammar import Grammar
from horngram.api.stages import Stages
from horngram.core.bounds.budget import Budget
from horngram.core.errors import GrammarError, UsageError
from horngram.core.text.source import Source
from horngram.core.treebank import Node
from horngram.formalisms.base import Options


def induce(
    treebank: FileName,
    to: str = "dep",
    *,
    on_error: Callable[[GrammarError], object] | None = None,
    timeout: float | None = None,
) -> Grammar:
    """The weighted grammar of a treebank in CoNLL-U; its `text` is what the command prints.

    `to` is "dep" for an atomic dependency grammar, or "rcg" for an LCFRS, which also covers
    non-projective trees. A faulty tree raises `GrammarError`, unless `on_error` is given: that is
    then called with the error, and the tree is left out.
    """
    from horngram.formalisms.dependency.treebanks import induction
    from horngram.formats import corpus

    writers = {"dep": induction.atomic_grammar, "rcg": induction.lcfrs}
    if to not in writers:
        raise UsageError(f'a treebank gives a "dep" or an "rcg" grammar, not {to!r}')
    name = os.fspath(treebank)

    def trees() -> Iterator[list[Node]]:
        is_empty = True
        for sentence in corpus.treebank(name):
            try:
                yield sentence.nodes()
                is_empty = False
            except GrammarError as error:
                if on_error is None:
                    raise
                on_error(error)
        if is_empty:
            raise GrammarError("has no tree to learn from", name)

    text = Budget(timeout).run(lambda: "\n".join(writers[to](trees())) + "\n")
    return Grammar(Stages(Source(f"<induced from {name}>", text), Options(), to))
