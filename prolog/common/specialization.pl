:- module(horngram_specialization, []).
:- use_module(library(aggregate), [aggregate_all/3]).
:- use_module(library(lists), [member/2]).
:- use_module(library(apply), [foldl/4, foldl/5, maplist/3]).
:- use_module(library(terms), [term_size/2]).
:- use_module(library(pairs), [map_list_to_pairs/3, pairs_values/2]).
:- use_module('../bridge/grammars', [add_clauses/2]).
:- use_module(limits, [cut_term/3]).

/** <module> The rules that fit a given meaning, as a grammar without features

Words play no part here. A rule is rule(Category, Features, Number, Calls), and a call is
call(Category, Features, Size, Node), where Size is that of its features as they are written.

The search goes down from the meaning. Of a rule's calls it takes first the one that has
gained most from what is known, so a verb phrase that is handed sleep(ann) is found before its
subject, which is then known too (Shieber and others, "Semantic-head-driven generation").
A Node is a category with the features that it was asked for, and those that it then had.

If features grow without end, the search is repeated with all that lies deeper than any rule's
features left open. That search is finite, and its grammar has at least the same sentences.
*/

:- public specialized/4.
:- thread_local rule/4, largest/1, deepest/1.
:- table derived/2.

%!  specialized(+Start, +Largest, +Input, -Edges) is det.
%
%   Edges has [Head, Number, Children] with numbers for the nodes; those of Start have the
%   Head 0. It is `endless` if some features grow larger than Largest.

specialized(Start, Largest, Input, Edges) :-
    setup_call_cleanup(forget,
                       search(Start, Largest, Input, Edges),
                       forget).

forget :-
    abolish_module_tables(horngram_specialization),
    retractall(rule(_, _, _, _)),
    retractall(largest(_)),
    retractall(deepest(_)).

search(Start, Largest, Input, Edges) :-
    add_clauses(horngram_specialization, Input),
    assertz(largest(Largest)),
    (   catch(start_edges(Start, Edges), endless, fail)
    ->  true
    ;   abolish_module_tables(horngram_specialization),
        aggregate_all(max(Depth), written_depth(Depth), Deepest),
        assertz(deepest(Deepest)),
        catch(start_edges(Start, Edges), endless, Edges = endless)
    ).

start_edges(Start, Edges) :-
    setup_call_cleanup(trie_new(Numbers),
                       edges([0-node(Start, [], [])], Numbers, Edges),
                       trie_destroy(Numbers)).

written_depth(Depth) :-
    rule(_, Head, _, Calls),
    ( Features = Head ; member(call(_, Features, _, _), Calls) ),
    depth(Features, 0, Depth).

depth(Term, Depth0, Depth) :-
    (   compound(Term)
    ->  compound_name_arguments(Term, _, Arguments),
        foldl(depth, Arguments, 0, Below),
        Depth is max(Depth0, Below + 1)
    ;   Depth = Depth0
    ).

restricted(Term, Restricted) :-
    (   deepest(Depth)
    ->  cut_term(Depth, Term, Cut),
        copy_term(Cut, Restricted)
    ;   Restricted = Term
    ).

edges([], _, []).
edges([Head-Node|Agenda0], Numbers, Edges) :-
    findall(Rule-Children, edge(Node, Rule, Children), Found),
    foldl(numbered_edge(Numbers, Head), Found, Edges-Agenda0, Later-Agenda),
    edges(Agenda, Numbers, Later).

edge(node(Category, Asked, Had), Rule, Children) :-
    concluded(Category, Asked, Rule, Calls),
    Asked =@= Had,
    maplist(arg(4), Calls, Children).

numbered_edge(Numbers, Head, Rule-Nodes, [[Head, Rule, Children]|Edges]-Agenda0, Edges-Agenda) :-
    foldl(numbered_node(Numbers), Nodes, Children, Agenda0, Agenda).

numbered_node(Numbers, Node, Number, Agenda0, Agenda) :-
    (   trie_lookup(Numbers, Node, Number)
    ->  Agenda = Agenda0
    ;   trie_property(Numbers, value_count(Count)),
        Number is Count + 1,
        trie_insert(Numbers, Node, Number),
        Agenda = [Number-Node|Agenda0]
    ).

derived(Category, Features) :-
    concluded(Category, Features, _, _).

concluded(Category, Features, Rule, Calls) :-
    (   deepest(_)
    ->  copy_term(Features, Whole),
        applied(Category, Whole, Rule, Calls),
        restricted(Whole, Restricted),
        unify_with_occurs_check(Features, Restricted)
    ;   applied(Category, Features, Rule, Calls)
    ).

applied(Category, Features, Rule, Calls) :-
    rule(Category, Features, Rule, Calls),
    is_finite(Features),
    solve(Calls),
    is_finite(Features).

solve([]).
solve([First|Others]) :-
    map_list_to_pairs(gain, [First|Others], Gains),
    sort(1, @>=, Gains, [_-call(Category, Features, _, Node)|Later]),
    is_finite(Features),
    restricted(Features, Wanted),
    copy_term(Wanted, Asked),
    derived(Category, Wanted),
    copy_term(Wanted, Had),
    Features = Wanted,
    Node = node(Category, Asked, Had),
    pairs_values(Later, Calls),
    solve(Calls).

gain(call(_, Features, Written, _), Gain) :-
    acyclic_term(Features),
    known_size(Features, 0, Size),
    Gain is Size - Written.

is_finite(Features) :-
    acyclic_term(Features),
    largest(Largest),
    (   term_size(Features, Cells),
        Cells > Largest
    ->  throw(endless)
    ;   true
    ).

% Alternatives count as one atom, however they are encoded.
known_size(Term, Size0, Size) :-
    (   var(Term)
    ->  Size = Size0
    ;   Size1 is Size0 + 1,
        (   compound(Term),
            compound_name_arguments(Term, Name, Arguments),
            \+ memberchk(Name, ['$one_of', '$among'])
        ->  foldl(known_size, Arguments, Size1, Size)
        ;   Size = Size1
        )
    ).
