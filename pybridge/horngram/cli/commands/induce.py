"""horngram induce"""

import sys
from argparse import ArgumentParser, Namespace
from collections.abc import Iterator

from horngram.cli.sentences import treebank
from horngram.cli.status import Status
from horngram.core.bounds.budget import Budget
from horngram.core.errors import GrammarError
from horngram.core.treebank import Node
from horngram.formalisms.dependency.treebanks import induction

_FORMS = {"dep": induction.atomic_grammar, "rcg": induction.lcfrs}


def configure(parser: ArgumentParser) -> None:
    parser.add_argument("treebank", metavar="TREEBANK", help="CoNLL-U; - is standard input")
    parser.add_argument(
        "--to",
        choices=_FORMS,
        required=True,
        help="dep: an atomic grammar; rcg: an LCFRS, which also covers non-projective trees",
    )


def run(arguments: Namespace) -> Status:
    sound: list[bool] = []

    def trees() -> Iterator[list[Node]]:
        for sentence in treebank(arguments.treebank):
            try:
                yield sentence.nodes()
                sound.append(True)
            except GrammarError as error:
                print(error, file=sys.stderr)
                sound.append(False)

    lines = Budget().run(lambda: list(_FORMS[arguments.to](trees())))
    if not any(sound):
        raise GrammarError("has no tree to learn from", arguments.treebank)
    print("\n".join(lines))
    return Status.OK if all(sound) else Status.BAD_INPUT
