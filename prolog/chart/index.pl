:- module(horngram_index,
          [ no_one_waits/2,             % +Words, -Waiting
            let_wait/5,                 % +Grammar, +Groups, +End, +Next, !Waiting
            waiting_for/5               % +Grammar, +Form, +Ranges, +Waiting, -Links
          ]).
:- use_module(library(apply), [include/3, maplist/3]).
:- use_module(library(lists), [append/3]).
:- use_module(library(pairs), [group_pairs_by_key/2]).
:- set_prolog_flag(optimise, true).

/** <module> The index by which a new item finds the earlier items that it joins

When a column is finished, its items are filed under each binary rule that they
can start, as link(Rule, Items). A trigger then finds all its partners with one
look-up for each of its _index keys_, and never tries a rule that has none.

  - binary(Other, First, Kind, Key, Boundary, ...): items of Other wait under Key
    if the next word is in the Set First.
  - index_key(Trigger, Key, Kind, At, Boundary): look at the position that is the
    trigger's argument At.

Kind is `touching` if the waiting item ends at that position, and `apart` if it
ends there or earlier. Discontinuous items may share a second position, as in
S(X Y Z) -> A(X, Z) B(Y). Boundary then says which argument of that item's ranges
holds it, and otherwise is 0. Dicts take only atomic keys, so that position and
the Key, which is below 2^28, are packed into one integer: the Slot.
*/

%!  no_one_waits(+Words, -Waiting) is det.
%
%   Waiting has an argument for each position, bound as its column is finished.

no_one_waits(Words, Waiting) :-
    length(Words, Length),
    Positions is Length + 1,
    functor(Waiting, waiting, Positions),
    dict_pairs(Empty, links, []),
    arg(1, Waiting, at(Empty, Empty)).

%!  waiting_for(+Grammar, +Form, +Ranges, +Waiting, -Links) is nondet.

waiting_for(Grammar, Form, Ranges, Waiting, Links) :-
    Grammar:index_key(Form, Key, Kind, At, Boundary),
    arg(At, Ranges, Position),
    arg(Position, Waiting, at(Touching, Apart)),
    (   Boundary == 0
    ->  Slot = Key
    ;   arg(Boundary, Ranges, Shared),
        Slot is Key + (Shared << 28)
    ),
    (   Kind == touching
    ->  get_dict(Slot, Touching, Links)
    ;   get_dict(Slot, Apart, Links)
    ).

%!  let_wait(+Grammar, +Groups, +End, +Next, !Waiting) is det.
%
%   Files Groups, the Form-Items that end at End. Next has the next word's bits.

let_wait(Grammar, Groups, End, Next, Waiting) :-
    group_links(Groups, Grammar, Next, TouchingLinks, NewLinks),
    by_slot(TouchingLinks, TouchingGroups),
    dict_pairs(Touching, links, TouchingGroups),
    Before is End - 1,
    arg(Before, Waiting, at(_, Earlier)),
    by_slot(NewLinks, NewGroups),
    maplist(with_earlier(Earlier), NewGroups, ApartGroups),
    dict_pairs(Changed, links, ApartGroups),
    put_dict(Changed, Earlier, Apart),
    arg(End, Waiting, at(Touching, Apart)).

by_slot(Pairs, Groups) :-
    keysort(Pairs, Sorted),
    group_pairs_by_key(Sorted, Groups).

with_earlier(Earlier, Slot-New, Slot-Links) :-
    (   get_dict(Slot, Earlier, Old)
    ->  append(New, Old, Links)
    ;   Links = New
    ).

group_links([], _, _, [], []).
group_links([Form-Items|Groups], Grammar, Next, Touching, Apart) :-
    findall(Use, use(Grammar, Form, Next, Use), Uses),
    use_links(Uses, Grammar, Items, Touching, LaterTouching, Apart, LaterApart),
    group_links(Groups, Grammar, Next, LaterTouching, LaterApart).

use(Grammar, Form, Next, use(Kind, Key, Boundary, Rule)) :-
    Grammar:binary(Form, First, Kind, Key, Boundary, Step, Head, After, Shape, Unification),
    getbit(Next, First) =:= 1,
    Grammar:shape(Shape, OtherRanges, TriggerRanges, HeadRanges, Head, Place),
    Rule = rule(After, Step, Head, Unification, OtherRanges, TriggerRanges, HeadRanges, Place).

use_links([], _, _, Touching, Touching, Apart, Apart).
use_links([use(Kind, Key, Boundary, Rule)|Uses], Grammar, Items, Touching0, Touching, Apart0, Apart) :-
    arg(4, Rule, Unification),
    (   Unification == 0
    ->  Fitting = Items
    ;   include(fits(Grammar, Unification), Items, Fitting)
    ),
    (   Kind == touching
    ->  links(Fitting, Key, Boundary, Rule, Touching0, Touching1),
        Apart1 = Apart0
    ;   links(Fitting, Key, Boundary, Rule, Apart0, Apart1),
        Touching1 = Touching0
    ),
    use_links(Uses, Grammar, Items, Touching1, Touching, Apart1, Apart).

fits(Grammar, Unification, item(_, _, _, Features)) :-
    (   Unification > 0
    ->  \+ \+ Grammar:unification(Unification, Features, _, _, _)
    ;   Number is -Unification,
        \+ \+ Grammar:unification(Number, _, Features, _, _)
    ).

links([], _, _, _, Links, Links) :-
    !.
links(Items, Key, 0, Rule, [Key-link(Rule, Items)|Links], Links) :-
    !.
links(Items, Key, Boundary, Rule, Links0, Links) :-
    sort([3, Boundary], @=<, Items, Sorted),
    keyed_links(Sorted, Key, Boundary, Rule, Links0, Links).

keyed_links([], _, _, _, Links, Links).
keyed_links([Item|Items], Key, Boundary, Rule, [Slot-link(Rule, [Item|Same])|Links0], Links) :-
    Item = item(_, _, Ranges, _),
    arg(Boundary, Ranges, Shared),
    Slot is Key + (Shared << 28),
    same_boundary(Items, Boundary, Shared, Same, Rest),
    keyed_links(Rest, Key, Boundary, Rule, Links0, Links).

same_boundary([Item|Items], Boundary, Shared, [Item|Same], Rest) :-
    Item = item(_, _, Ranges, _),
    arg(Boundary, Ranges, Shared),
    !,
    same_boundary(Items, Boundary, Shared, Same, Rest).
same_boundary(Rest, _, _, [], Rest).
