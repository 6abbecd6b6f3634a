:- module(horngram_tabled,
          [ not_derives/1               % :Item
          ]).
:- use_module(library(apply), [convlist/3, foldl/4, foldl/5, include/3, maplist/3]).
:- use_module(library(assoc), [empty_assoc/1, get_assoc/3, put_assoc/4]).
:- use_module(library(lists), [append/3, member/2, reverse/2]).
:- use_module(library(varnumbers), [varnumbers/2]).
:- use_module('../common/ranges').

/** <module> Parsing by tabling, for any range concatenation grammar

A grammar is a module that defines:

  - derives(Item): tabled, with one clause for each clause of the grammar.
    An item is a predicate with its ranges, then its features if it has any.
  - entry(Predicate, Featured): a start symbol; Featured is 1 or 0.
  - label(Predicate, Label): where trees do not show the predicate's own name.

Negation has the well-founded semantics. The forest is read off by running the
clauses again on the items that take part in a parse.
*/

:- public accepts/3, graph/4, items/3, pieces/3.
:- meta_predicate not_derives(:).
:- table derives_some/1.

%!  not_derives(:Item) is semidet.
%
%   No item with these ranges has features that unify with those of Item.
%   tnot/1 wants a ground goal, so open features travel as numbered variables.

not_derives(Item) :-
    frozen_copy(Item, Frozen),
    tnot(derives_some(Frozen)).

derives_some(Grammar:Frozen) :-
    varnumbers(Frozen, Item),
    with_open_features(Item, Open),
    Grammar:derives(Open),
    unify_with_occurs_check(Open, Item).

frozen_copy(Term, Frozen) :-
    copy_term(Term, Frozen),
    numbervars(Frozen, 0, _).

with_open_features(Item, Open) :-
    compound_name_arguments(Item, Predicate, Arguments),
    maplist(open_argument, Arguments, Opened),
    compound_name_arguments(Open, Predicate, Opened).

open_argument(Argument, Opened) :-
    (   is_range(Argument)
    ->  Opened = Argument
    ;   true
    ).

is_range(_-_).

%!  accepts(+Grammar, +Start, +Words) is semidet.
%
%   @throws horngram(inconsistent) if the answer is undefined.

accepts(Grammar, Start, Words) :-
    goal_items(Grammar, Start, Words, Items),
    Items \== [].

goal_items(Grammar, Start, Words, Items) :-
    abolish_private_tables,
    set_sentence(Words),
    sentence_length(Length),
    Grammar:entry(Start, Featured),
    length(Features, Featured),
    compound_name_arguments(Goal, Start, [0-Length|Features]),
    findall(Item, true_item(Grammar, Goal, Item), Found),
    sort(Found, Items),
    (   Items == [],
        Grammar:derives(Goal)
    ->  throw(horngram(inconsistent))
    ;   true
    ).

true_item(Grammar, Item, Frozen) :-
    call_delays(Grammar:derives(Item), true),
    frozen_copy(Item, Frozen).

%!  graph(+Grammar, +Start, +Words, -Nodes) is det.
%
%   Nodes has node(Label, Ranges, Edges), numbered from 1, children first except
%   along a cycle, with the root last. Label is shown(Name) or `hidden`. An edge
%   is Step-Children. Step is the number of its clause, 0 if it leaves the root,
%   or [Number, Values] with the values that a goal in braces gave.

graph(Grammar, Start, Words, Nodes) :-
    goal_items(Grammar, Start, Words, Items),
    (   Items == []
    ->  Nodes = []
    ;   findall(0-[Item], member(Item, Items), Edges),
        empty_assoc(Seen),
        foldl(visit_edge(Grammar), Edges, Numbered, walk(Seen, 0, []), walk(_, _, Below)),
        reverse([node(hidden, [], Numbered)|Below], Nodes)
    ).

visit_edge(Grammar, Label-Items, Label-Numbers, Walk0, Walk) :-
    foldl(visit_item(Grammar), Items, Numbers, Walk0, Walk).

% An item's number is bound when its visit ends; a cycle meets it still unbound.
visit_item(_, Item, Number, Walk, Walk) :-
    Walk = walk(Seen, _, _),
    get_assoc(Item, Seen, Number),
    !.
visit_item(Grammar, Item, Number, walk(Seen0, Last0, Nodes0), walk(Seen, Number, [Node|Nodes])) :-
    put_assoc(Item, Seen0, Number, Seen1),
    findall(Edge, edge(Grammar, Item, Edge), Found),
    sort(Found, Instances),
    maplist(without_conditions, Instances, Edges),
    foldl(visit_edge(Grammar), Edges, Numbered, walk(Seen1, Last0, Nodes0), walk(Seen, Last, Nodes)),
    Number is Last + 1,
    item_ranges(Item, Predicate, Ranges),
    (   Grammar:label(Predicate, Label)
    ->  true
    ;   Label = shown(Predicate)
    ),
    Node = node(Label, Ranges, Numbered).

without_conditions(instance(Clause, Children, _), Clause-Children).

% Two instances of a clause differ if any call or test has different ranges.
edge(Grammar, Item, instance(Clause, Children, Conditions)) :-
    with_open_features(Item, Head),
    clause(Grammar:derives(Head), Body, Reference),
    phrase(proof(Body, Grammar), Steps),
    frozen_copy(Head, Frozen),
    Frozen == Item,
    nth_clause(_, Number, Reference),
    (   memberchk(values(Values), Steps)
    ->  Clause = [Number, Values]
    ;   Clause = Number
    ),
    convlist(child, Steps, Children),
    convlist(condition, Steps, Conditions).

child(child(Item), Item).

condition(condition(Ranges), Ranges).

proof((First, Rest), Grammar) -->
    !,
    proof(First, Grammar),
    proof(Rest, Grammar).
proof(derives(Item), Grammar) -->
    !,
    { true_item(Grammar, Item, Frozen) },
    [child(Frozen)].
proof(not_derives(Item), Grammar) -->
    !,
    { call_delays(not_derives(Grammar:Item), true),
      item_ranges(Item, _, Ranges)
    },
    [condition(Ranges)].
proof(braces(Where, Code, Ranges, Features, Values), Grammar) -->
    !,
    { Grammar:braces(Where, Code, Ranges, Features, Values) },
    [values(Values)].
proof(Goal, Grammar) -->
    { call(Grammar:Goal) },
    (   { is_test(Goal) }
    ->  [condition(Goal)]
    ;   []
    ).

is_test(eq(_, _)).
is_test(eqlen(_, _)).
is_test(len(_, _)).
is_test(\+ _).

item_ranges(Item, Predicate, Ranges) :-
    compound_name_arguments(Item, Predicate, Arguments),
    include(is_range, Arguments, Ranges).

%!  items(+Grammar, +Words, -Items) is det.
%
%   Items holds Predicate-Ranges for what the search for a parse proves.

items(Grammar, Words, Items) :-
    once(Grammar:entry(Start, _)),
    catch(goal_items(Grammar, Start, Words, _), horngram(inconsistent), true),
    findall(Predicate-Ranges,
            ( current_table_call(Grammar, Call),
              true_item(Grammar, Call, Item),
              item_ranges(Item, Predicate, Ranges)
            ),
            Found),
    sort(Found, Items).

current_table_call(Grammar, Call) :-
    findall(Variant, called(Grammar, Variant), Calls),
    member(Call, Calls).

called(Grammar, Item) :-
    current_table(Grammar:Goal, _),
    Goal = derives(Item).

%!  pieces(+Grammar, +Words, -Items) is det.
%
%   As items/3, with whatever else a bounded effort finds. Top-down search asks
%   only about ranges that could lead to a parse, so the start symbol is also
%   tried on every other range.

pieces(Grammar, Words, Items) :-
    items(Grammar, Words, Searched),
    once(Grammar:entry(Start, Featured)),
    length(Features, Featured),
    compound_name_arguments(Goal, Start, [Range|Features]),
    call_with_inference_limit(findall(Start-[Range], true_item(Grammar, Goal, _), Found),
                              200_000, Result),
    (   Result == inference_limit_exceeded
    ->  Items = Searched
    ;   append(Found, Searched, Items)
    ).

:- multifile prolog:message//1.

prolog:message(horngram(inconsistent)) -->
    [ 'the grammar is inconsistent: negation leaves the answer for this sentence undefined' ].
