:- module(horngram_arguments,
          [ unless_open/2,              % +Type, @Term
            tree_pattern/2              % @Tree, -Pattern
          ]).
:- set_prolog_flag(generate_debug_info, false).
:- use_module(library(apply), [maplist/3]).
:- use_module(library(error), [must_be/2, type_error/2, uninstantiation_error/1]).

/** <module> Checks of the goals' arguments, so that a malformed one does not just fail
*/

%!  unless_open(+Type, @Term) is det.
%
%   As must_be/2, but any part of Term may be unbound.

unless_open(Type, Term) :-
    (   var(Term)
    ->  true
    ;   check(Type, Term)
    ).

check(list(Type), List) :-
    !,
    must_be(list_or_partial_list, List),
    elements(List, Type).
check(pair(KeyType, ValueType), Pair) :-
    !,
    must_be(pair, Pair),
    Pair = Key-Value,
    unless_open(KeyType, Key),
    unless_open(ValueType, Value).
check(count, Count) :-
    !,
    (   Count == inf
    ->  true
    ;   must_be(nonneg, Count)
    ).
check(text_or_words, Term) :-
    !,
    (   atom(Term)
    ->  true
    ;   check(list(atomic), Term)
    ).
check(parse_info, Info) :-              % A dict unifies only with one that has all of its keys.
    !,
    (   is_dict(Info),
        get_dict(tree, Info, _)
    ->  true
    ;   uninstantiation_error(Info)
    ).
check(Type, Term) :-
    must_be(Type, Term).

elements(List, Type) :-
    (   nonvar(List),
        List = [First|Rest]
    ->  unless_open(Type, First),
        elements(Rest, Type)
    ;   true
    ).

%!  tree_pattern(@Tree, -Pattern) is det.
%
%   Pattern is unbound, node(Label, Children), or leaf(Position, Word). The Position
%   of a bare word is `next`.

tree_pattern(Tree, Pattern) :-
    (   var(Tree)
    ->  true
    ;   must_be(acyclic, Tree),
        (   compound(Tree)
        ->  subtree_pattern(Tree, Pattern)
        ;   type_error(tree, Tree)
        )
    ).

subtree_pattern(Tree, Pattern) :-
    (   var(Tree)
    ->  true
    ;   atom(Tree)
    ->  Pattern = leaf(next, Tree)
    ;   Tree = (Position=Word),
        \+ compound(Word),
        ( var(Position) ; integer(Position) )
    ->  unless_open(atom, Word),
        Pattern = leaf(Position, Word)
    ;   compound(Tree),
        \+ is_dict(Tree),
        Tree \= [_|_]
    ->  compound_name_arguments(Tree, Label, Children),
        maplist(subtree_pattern, Children, Patterns),
        Pattern = node(Label, Patterns)
    ;   atomic(Tree)
    ->  type_error(atom, Tree)
    ;   type_error(tree, Tree)
    ).
