:- module(horngram_empties,
          [ empty_items/3               % +Grammar, -Items, -Rounds
          ]).
:- use_module(library(apply), [foldl/4]).
:- use_module(library(assoc), [get_assoc/3, list_to_assoc/2, put_assoc/4]).
:- use_module(library(lists), [append/3, member/2]).
:- use_module(library(pairs), [pairs_keys/2]).
:- use_module(edges).
:- use_module(items).
:- set_prolog_flag(optimise, true).

/** <module> The items that cover no words

They have no position, so they are found once, before the first column, and are
the same for every sentence unless goals look at it.
*/

%!  empty_items(+Grammar, -Items, -Rounds) is det.
%
%   Their Ids count from 1, and Rounds has their edges as edges.pl describes.

empty_items(Grammar, Items, Rounds) :-
    Grammar:known_empties(Items, Rounds),
    !.
empty_items(Grammar, Items, Rounds) :-
    list_to_assoc([none-[item(0, none, r, [])]], Known),
    setup_call_cleanup(trie_new(Seen),
                       empty_closure([none], Known, -1, Grammar, Seen, last(0), Items, Rounds),
                       trie_destroy(Seen)),
    (   Grammar:empties_have_goals
    ->  true
    ;   assertz(Grammar:known_empties(Items, Rounds))
    ).

% Each round uses at least one item whose Id is above Done. Forms are theirs.
empty_closure([], _, _, _, _, _, [], []) :-
    !.
empty_closure(Forms, Known0, Done, Grammar, Seen, Counter, Items, [Round|Rounds]) :-
    arg(1, Counter, Last),
    findall(Rule, ( member(Form, Forms), Grammar:empty_use(Form, Rule) ), Touched),
    sort(Touched, Rules),
    findall(Found, empty_consequence(Rules, Known0, Done, Grammar, Seen, Counter, Found), Round),
    new_items(Round, New),
    append(New, LaterItems, Items),
    by_form(New, Groups),
    pairs_keys(Groups, NewForms),
    foldl(add_group, Groups, Known0, Known),
    empty_closure(NewForms, Known, Last, Grammar, Seen, Counter, LaterItems, Rounds).

add_group(Form-New, Known0, Known) :-
    (   get_assoc(Form, Known0, Old)
    ->  append(Old, New, Items)
    ;   Items = New
    ),
    put_assoc(Form, Known0, Items, Known).

empty_consequence(Rules, Known, Done, Grammar, Seen, Counter, Found) :-
    member(Rule, Rules),
    Grammar:empty(Rule, LeftForm, RightForm, Step, Head, Unification),
    empty_part(LeftForm, Known, Left, LeftFeatures),
    empty_part(RightForm, Known, Right, RightFeatures),
    max(Left, Right) > Done,
    unified(Unification, Grammar, check_size, LeftFeatures, RightFeatures, Features),
    Edge = edge(Id, Step, Left, Right),
    (   trie_lookup(Seen, Head-Features, Id)
    ->  Found = Edge
    ;   next_id(Counter, Id),
        trie_insert(Seen, Head-Features, Id),
        Found = new(item(Id, Head, r, Features), Edge)
    ).

% One item may be both parts of a rule, so its variables are renamed.
empty_part(Form, Known, Id, Features) :-
    get_assoc(Form, Known, Items),
    member(item(Id, _, _, Shared), Items),
    copy_term(Shared, Features).
