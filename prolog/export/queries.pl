:- module(horngram_queries,
          [ grammar_recognize/2,        % +Grammar, ?Sentence
            grammar_count/3,            % +Grammar, ?Sentence, -Count
            grammar_parse/3,            % +Grammar, ?Sentence, -Tree
            grammar_item/3              % +Grammar, ?Predicate, ?Ranges
          ]).
:- use_module(library(apply), [foldl/4, maplist/2, maplist/3]).
:- use_module(library(lists), [append/3, member/2]).
:- use_module(library(ordsets), [ord_subtract/3]).
:- use_module(library(pairs), [pairs_values/2]).
:- use_module(holes).

/** <module> The goals of an exported program

A grammar names its start symbol in start/1. Its step_label(Step, Name) overrides
the label of a node of the forest.
*/

%!  grammar_recognize(+Grammar, ?Sentence) is nondet.

grammar_recognize(Grammar, Sentence) :-
    prepared(Grammar, Sentence, Start, Words),
    once(Grammar:accepts(Grammar, Start, Words)).

%!  grammar_count(+Grammar, ?Sentence, -Count) is nondet.
%
%   Count is the number of derivations, or `inf`.

grammar_count(Grammar, Sentence, Count) :-
    prepared(Grammar, Sentence, Start, Words),
    Grammar:graph(Grammar, Start, Words, Nodes),
    forest_count(Nodes, Count0),
    Count = Count0.

forest_count([], 0) :-
    !.
forest_count(Nodes, Count) :-
    length(Nodes, Root),
    functor(Counts, counts, Root),
    (   foldl(count_node(Counts), Nodes, 1, _)
    ->  arg(Root, Counts, Count)
    ;   Count = inf
    ).

count_node(Counts, node(_, _, Edges), Number, Next) :-
    foldl(add_edge(Counts), Edges, 0, Count),
    arg(Number, Counts, Count),
    Next is Number + 1.

add_edge(Counts, _-Children, Sum0, Sum) :-
    foldl(multiply_child(Counts), Children, 1, Product),
    Sum is Sum0 + Product.

% Fails on a cycle, where the child has no count yet.
multiply_child(Counts, Child, Product0, Product) :-
    arg(Child, Counts, Count),
    nonvar(Count),
    Product is Product0 * Count.

%!  grammar_parse(+Grammar, ?Sentence, -Tree) is nondet.
%
%   Tree is Label(Child, ...) with words as leaves; in a discontinuous tree a
%   leaf is Position=Word. Where there are infinitely many trees, those that go
%   round fewer cycles come first.

grammar_parse(Grammar, Sentence, Tree) :-
    prepared(Grammar, Sentence, Start, Words),
    Grammar:graph(Grammar, Start, Words, Nodes),
    forest_count(Nodes, Count),
    Count \== 0,
    (   Count == inf
    ->  between(0, inf, Cycles)
    ;   Cycles = 0
    ),
    Forest =.. [forest|Nodes],
    functor(Forest, _, Root),
    subtrees(Grammar-Forest, Root, [Skeleton]-Cycles, []-0),
    phrase(leaf_positions(Skeleton), Positions),
    (   counts_up(Positions, 0)
    ->  Leaves = words
    ;   Leaves = numbered
    ),
    Indexed =.. [words|Words],
    dressed(Leaves, Indexed, Skeleton, Tree).

% The state is a difference list of trees, with the cycles still to go round.
subtrees(Forest, Number, Trees0-Cycles0, Trees-Cycles) :-
    Forest = Grammar-Nodes,
    arg(Number, Nodes, node(Label, Ranges, Edges)),
    member(Step-Children, Edges),
    (   (   Grammar:step_label(Step, Name)
        ;   Label = shown(Name)
        )
    ->  foldl(child_subtrees(Forest, Number), Children, Below-Cycles0, []-Cycles),
        with_leaves(Ranges, Below, Ordered),
        Trees0 = [tree(Name, Ranges, Ordered)|Trees]
    ;   foldl(child_subtrees(Forest, Number), Children, Trees0-Cycles0, Trees-Cycles)
    ).

child_subtrees(Forest, Parent, Child, Trees0-Cycles0, State) :-
    (   Child < Parent
    ->  Cycles = Cycles0
    ;   succ(Cycles, Cycles0)
    ),
    subtrees(Forest, Child, Trees0-Cycles, State).

% A node's own leaves are the words in its ranges that no child covers.
with_leaves(Ranges, Subtrees, Children) :-
    covered(Ranges, Own),
    findall(Range, (member(tree(_, Inner, _), Subtrees), member(Range, Inner)), InnerRanges),
    covered(InnerRanges, Taken),
    ord_subtract(Own, Taken, Leaves),
    append(Subtrees, Leaves, Unordered),
    maplist(placed, Unordered, Keyed),
    keysort(Keyed, Sorted),
    pairs_values(Sorted, Children).

covered(Ranges, Positions) :-
    findall(Position, range_position(Ranges, Position), Found),
    sort(Found, Positions).

range_position(Ranges, Position) :-
    member(Start-End, Ranges),
    Last is End - 1,
    between(Start, Last, Position).

% Subtrees without words sort last: a bottom-up chart does not say where they lie.
placed(Leaf, Leaf-Leaf) :-
    integer(Leaf),
    !.
placed(Tree, Place-Tree) :-
    Tree = tree(_, Ranges, _),
    (   msort(Ranges, Sorted),
        member(Place-End, Sorted),
        Place < End
    ->  true
    ;   Place = nowhere
    ).

leaf_positions(tree(_, _, Children)) -->
    !,
    foldl(leaf_positions, Children).
leaf_positions(Position) -->
    [Position].

counts_up([], _).
counts_up([Position|Positions], Position) :-
    Next is Position + 1,
    counts_up(Positions, Next).

dressed(Leaves, Words, tree(Name, _, Children), Tree) :-
    !,
    maplist(dressed(Leaves, Words), Children, Arguments),
    compound_name_arguments(Tree, Name, Arguments).
dressed(Leaves, Words, Position, Leaf) :-
    Place is Position + 1,
    arg(Place, Words, Word),
    (   Leaves == words
    ->  Leaf = Word
    ;   Leaf = (Position=Word)
    ).

%!  grammar_item(+Grammar, ?Predicate, ?Ranges) is nondet.
%
%   Predicate holds of Ranges, a list of Start-End, in the last sentence's
%   chart. The chart is built again, so that parses need not keep theirs.

grammar_item(Grammar, Predicate, Ranges) :-
    Grammar:last_sentence(Words),
    Grammar:items(Grammar, Words, Items),
    length(Words, Length),
    member(Predicate-Ranges, Items),
    term_variables(Ranges, Anywhere),
    maplist(between(0, Length), Anywhere).

prepared(Grammar, Sentence, Start, Words) :-
    Grammar:start(Start),
    filled(Grammar, [Sentence], [Words], Grammar:accepts(Grammar, Start, Words)),
    retractall(Grammar:last_sentence(_)),
    assertz(Grammar:last_sentence(Words)).
