:- module(horngram_pushdown, []).
:- use_module(library(lists), [member/2, nth1/3, same_length/2]).

/** <module> Kahane's pushdown automaton for an atomic dependency grammar

A cell is cell(Category, Governed, Position, Features, LeftReach-RightReach),
where Governed is + or -. A reach is the greatest distance of a dependent so far.

A word makes all its links to the left as soon as it is pushed, and cells are
popped just before a push, so each tree has one run.
*/

:- public transitions/4.

%!  transitions(+Grammar, +Words, ?Arcs, -Run) is nondet.
%
%   Arcs has Head-Relation for each word, as in CoNLL-U. What is given of it
%   guides the search. Run has push(Entry), link(Move), pop(Position) and
%   accept(Root), with the numbers of the grammar's facts.

transitions(Grammar, Words, Arcs, Run) :-
    same_length(Words, Arcs),
    phrase(run(Words, Arcs, 1, [], Grammar, Arcs), Run).

run([], [], _, Stack0, Grammar, Arcs) -->
    pops([], Stack0, [cell(Category, -, Position, Features, _)]),
    { Grammar:pushdown_root(Category, Root, [_, Features]),
      nth1(Position, Arcs, 0-root)
    },
    [accept(Root)].
run([Word|Words], [Arc|Later], Position, Stack0, Grammar, Arcs) -->
    pops([Arc|Later], Stack0, Stack1),
    { Grammar:pushdown_word(Word, Entry, Category, [Features]) },
    [push(Entry)],
    links([cell(Category, -, Position, Features, 0-0)|Stack1], Stack, Grammar, Arcs),
    { \+ lacks_link(Position, Stack, Arcs),
      Next is Position + 1
    },
    run(Words, Later, Next, Stack, Grammar, Arcs).

pops(Later, [cell(_, +, Position, _, _)|Stack0], Stack) -->
    { \+ ( member(Head-_, Later), Head == Position ) },
    [pop(Position)],
    pops(Later, Stack0, Stack).
pops(Later, Stack, Stack) -->
    { Stack = [cell(_, +, Position, _, _)|_]
    ->  \+ \+ memberchk(Position-_, Later)
    ;   true
    }.

links([Governor0, Dependent|Stack0], Stack, Grammar, Arcs) -->
    link(-1, Governor0, Dependent, Governor, Grammar, Arcs),
    links([Governor|Stack0], Stack, Grammar, Arcs).
links([Dependent, Governor0|Stack], [Governed, Governor|Stack], Grammar, Arcs) -->
    link(1, Governor0, Dependent, Governor, Grammar, Arcs),
    { Dependent = cell(Category, -, Position, Features, Reaches),
      Governed = cell(Category, +, Position, Features, Reaches)
    }.
links(Stack, Stack, _, _) -->
    [].

link(Side, cell(Category, Governed, Head, Features0, Reaches0), cell(Below, -, Position, Own, _),
     cell(Category, Governed, Head, Features, Reaches), Grammar, Arcs) -->
    { nth1(Position, Arcs, Head-Relation),
      reach(Side, Reaches0, Reaches, Step),
      Grammar:pushdown_link(Category, Below, Side, Relation, Step, Move, [Features, Features0, Own]),
      acyclic_term(Features0-Own)
    },
    [link(Move)].

reach(-1, Left0-Right, Left-Right, Left0-Left).
reach(1, Left-Right0, Left-Right, Right0-Right).

% A given arc that can no longer be made.
lacks_link(Newest, Stack, Arcs) :-
    member(cell(_, -, Position, _, _), Stack),
    nth1(Position, Arcs, Head-_),
    integer(Head),
    between(1, Newest, Head).
