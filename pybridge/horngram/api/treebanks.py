"""Grammars that are read off a treebank."""

import os
from collections.abc import Callable
from itertools import count

from horngram.api.grammar import Grammar
from horngram.core.bounds.budget import Budget
from horngram.core.errors import GrammarError, UsageError
from horngram.core.text.source import Source
from horngram.formalisms.base import Options
from horngram.runtime.arguments import FileName, whole_number
from horngram.runtime.loaded import LoadedGrammar
from horngram.runtime.stages import Stages


def induce(
    treebank: FileName,
    to: str | None = None,
    *,
    horizontal: int | None = None,
    vertical: int | None = None,
    rare: int | None = None,
    move_punctuation: bool = False,
    on_error: Callable[[GrammarError], object] | None = None,
    on_progress: Callable[[int, int | None], object] = lambda *_: None,
    timeout: float | None = None,
) -> Grammar:
    """The weighted grammar of a treebank; its `text` is what the command prints.

    From CoNLL-U, `to` is "dep" for an atomic dependency grammar (the default), or "rcg" for an
    LCFRS, which also covers non-projective trees. From phrase structures it is "rcg". A
    rule then remembers `horizontal` siblings (1) and `vertical` - 1 ancestors (2), and words seen
    at most `rare` times (1) train the classes of unknown words. `move_punctuation` hangs what is
    under the root from the phrase around it. A treebank may be a folder.

    A faulty tree raises `GrammarError`, unless `on_error` is given: that is then called with the
    error, and the tree is left out. `on_progress` gets the number of trees done, and None for
    that of all, which is not known.

    >>> import pathlib, tempfile
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     _ = (path := pathlib.Path(folder, "bank.ptb")).write_text("(S (A a) (B b))")
    ...     print(horngram.induce(path).best("a b")[0].tree)
    (S (A a) (B b))
    """
    from horngram.formalisms.dependency.treebanks import induction
    from horngram.formalisms.rcg.treebanks.induction import Settings, phrase_grammar
    from horngram.formats.treebanks.files import Treebank

    if to not in (None, "dep", "rcg"):
        raise UsageError(f'a treebank gives a "dep" or an "rcg" grammar, not {to!r}')
    given = {"horizontal": horizontal, "vertical": vertical, "rare": rare}
    settings = {key: whole_number(key + " setting", n) for key, n in given.items() if n is not None}
    if vertical == 0:
        raise UsageError("the vertical setting must be 1 or more, which is the label itself")
    name = os.fspath(treebank)

    def induced() -> tuple[str, str]:
        done = count(1)
        bank = Treebank(name, on_error, lambda: on_progress(next(done), None))
        if bank.has_phrases:
            if to == "dep":
                raise UsageError(f"{name} has phrase structures, which give an rcg grammar")
            return "rcg", "\n".join(
                phrase_grammar(bank.trees(), Settings(**settings), move_punctuation)
            )
        if settings or move_punctuation:
            flag = min(settings, default="move-punctuation")
            raise UsageError(f"--{flag} is for phrase structures, and not for CoNLL-U")
        write = induction.lcfrs if to == "rcg" else induction.atomic_grammar
        return to or "dep", "\n".join(write(bank.dependencies()))

    notation, text = Budget(timeout).run(induced)
    return Grammar(
        LoadedGrammar(Stages(Source(f"<induced from {name}>", text + "\n"), Options(), notation))
    )
