"""Parses an automaton with prolog/chart/automaton.pl.

Prolog gets one arc for all the words that share a stand-in, and each gets its own edges back here.
"""

from collections import defaultdict
from itertools import chain

from horngram.compile.program import Program
from horngram.core.automaton import Automaton
from horngram.engine.session import session
from horngram.engine.terms import atom, listing
from horngram.forest.derivation import Step, Steps
from horngram.forest.hypergraph import NOTHING, Hypergraph
from horngram.forest.open import OpenForest


def open_forest(
    program: Program, steps: Steps, grammar: str, automaton: Automaton, repeats: int
) -> OpenForest:
    """`grammar` is the module and the start. Goals see each transition `repeats` times."""
    lexicon, transitions = program.lexicon, automaton.transitions
    arcs: dict[tuple[int, int, str], list[int]] = defaultdict(list)
    for number, t in enumerate(transitions):
        arcs[t.source, t.target, lexicon.stand_in(t.token)].append(number)
    texts = (
        listing(f"arc({source + 1},{target + 1},{atom(word)})" for source, target, word in arcs),
        listing(str(state + 1) for state in sorted(automaton.finals)),
        f"ranks({','.join(map(str, automaton.ranks))})",
        str(int(not automaton.is_cyclic)),
        listing([atom(t.token) for t in transitions] * repeats if repeats else []),
    )
    request = f"automaton_edges({grammar},automaton({','.join(texts)}))"
    first_arc, roots, pieces = session.call("automaton", request)
    if not roots:
        return OpenForest.of(automaton, Hypergraph([]), steps)

    # The word of transition N is the node -2 - N, and the root is -1.
    members = dict(enumerate(arcs.values(), first_arc))
    own_steps: dict[Step, int] = {}
    rows: dict[int, list[int]] = defaultdict(list)

    def own_label(label: int, token: str) -> int:
        step = steps.steps[label]
        clause = lexicon.own_clauses(token).get(-1 if step.clause is None else step.clause)
        if clause is None:
            return label
        return own_steps.setdefault(step._replace(clause=clause), len(steps.steps) + len(own_steps))

    numbers = chain.from_iterable(pieces)
    for head, label, other, trigger in zip(numbers, numbers, numbers, numbers, strict=False):
        if other not in members and trigger not in members:
            rows[head] += (label, other, trigger)
            continue
        for left in [-2 - n for n in members[other]] if other in members else [other]:
            if trigger not in members:
                rows[head] += (label, left, trigger)
            for n in members.get(trigger, ()):
                rows[head] += (own_label(label, transitions[n].token), left, -2 - n)
    steps = steps.extended(list(own_steps))
    first = len(steps.steps)
    rows.update({-2 - n: [first + n, NOTHING, NOTHING] for n in range(len(transitions))})
    endings = first + len(transitions) - 1
    rows[-1] = [n for state, item in sorted(roots) for n in (endings + state, NOTHING, item)]
    return OpenForest.of(automaton, Hypergraph.below(-1, rows), steps)
