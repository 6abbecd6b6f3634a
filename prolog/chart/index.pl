:- module(horngram_index,
          [ no_one_waits/2,             % +Words, -Waiting
            let_wait/6,                 % +Grammar, +Items, +End, +Next, +Filter, !Waiting
            waiting_for/5,              % +Grammar, +Form, +Ranges, +Waiting, -Links
            linked/10,                  % +Links, +Next, -Step, -Head, ..., -Items
            partner/4                   % +Items, -Id, ?Ranges, -Features
          ]).
:- use_module(library(apply), [include/3, maplist/3]).
:- use_module(library(lists), [append/3, member/2]).
:- use_module(library(pairs), [group_pairs_by_key/2]).
:- use_module(items).
:- set_prolog_flag(optimise, true).

/** <module> The index by which a new item finds the earlier items that it joins

When a column is finished, its items are filed under each binary rule that they
can start, as link(Rule, Items). A trigger then finds all its partners with one
look-up for each of its _index keys_, and never tries a rule that has none.

  - binary(Other, First, Kind, Key, Boundary, ...): items of Other wait under Key
    if the next word is in the Set First.
  - index_key(Trigger, Key, Kind, At, Boundary): look at the position that is the
    trigger's argument At.
  - corners(Key, Bits): the forms that can begin a trigger that is awaited under
    Key, for filter.pl.

Kind is `touching` if the waiting item ends at that position, and `apart` if it
ends there or earlier. Discontinuous items may share a second position, as in
S(X Y Z) -> A(X, Z) B(Y). Boundary then says which argument of that item's ranges
holds it, and otherwise is 0. Dicts take only atomic keys, so that position and
the Key, which is below 2^28, are packed into one integer: the Slot.
*/

%!  no_one_waits(+Words, -Waiting) is det.
%
%   Waiting has an argument for each position, bound as its column is finished:
%   at(Touching, Apart, Wanted), two dicts of links and the Bits of their corners.

no_one_waits(Words, Waiting) :-
    length(Words, Length),
    Positions is Length + 1,
    functor(Waiting, waiting, Positions),
    dict_pairs(Empty, links, []),
    arg(1, Waiting, at(Empty, Empty, all)).

%!  waiting_for(+Grammar, +Form, +Ranges, +Waiting, -Links) is nondet.

waiting_for(Grammar, Form, Ranges, Waiting, Links) :-
    Grammar:index_key(Form, Key, Kind, At, Boundary),
    arg(At, Ranges, Position),
    arg(Position, Waiting, Here),
    Here = at(Touching, Apart, _),
    (   Boundary == 0
    ->  Slot = Key
    ;   arg(Boundary, Ranges, Shared),
        Slot is Key + (Shared << 28)
    ),
    (   Kind == touching
    ->  get_dict(Slot, Touching, Links)
    ;   get_dict(Slot, Apart, Links)
    ).

%!  linked(+Links, +Next, -Step, -Head, -Unification, ?OtherRanges, ?TriggerRanges,
%!         -HeadRanges, -Place, -Items) is nondet.
%!  partner(+Items, -Id, ?Ranges, -Features) is nondet.
%
%   A rule of Links that Next allows, and one of the Items that wait under it.
%   Both are member/2, without the terms that its callers would have to build.

linked([Link|Links], Next, Step, Head, Unification, OtherRanges, TriggerRanges, HeadRanges, Place, Items) :-
    (   Link = link(Rule, Items),
        Rule = rule(After, Step, Head, Unification, OtherRanges, TriggerRanges, HeadRanges, Place),
        getbit(Next, After) =:= 1
    ;   linked(Links, Next, Step, Head, Unification, OtherRanges, TriggerRanges, HeadRanges, Place, Items)
    ).

partner([item(Id, _, Ranges, Features)|_], Id, Ranges, Features).
partner([_|Items], Id, Ranges, Features) :-
    partner(Items, Id, Ranges, Features).

%!  let_wait(+Grammar, +Items, +End, +Next, +Filter, !Waiting) is det.
%
%   Files the Items that end at End. Next has the next word's bits. Filter is
%   `filtered`, `unfiltered`, or only(Heads, Keys), with a bit for each head and
%   each index key that is worth waiting for.

let_wait(Grammar, Items, End, Next, Filter, Waiting) :-
    by_form(Items, Groups),
    group_links(Groups, Grammar, Next, Filter, TouchingLinks, NewLinks),
    by_slot(TouchingLinks, TouchingGroups),
    dict_pairs(Touching, links, TouchingGroups),
    Before is End - 1,
    arg(Before, Waiting, at(_, Earlier, _)),
    (   NewLinks == []
    ->  Apart = Earlier
    ;   by_slot(NewLinks, NewGroups),
        maplist(with_earlier(Earlier), NewGroups, ApartGroups),
        dict_pairs(Changed, links, ApartGroups),
        put_dict(Changed, Earlier, Apart)
    ),
    (   Filter == filtered
    ->  wanted(TouchingGroups, Grammar, Waiting, 0, Wanted)
    ;   Wanted = all
    ),
    arg(End, Waiting, at(Touching, Apart, Wanted)).

wanted([], _, _, Wanted, Wanted).
wanted([Slot-Links|Groups], Grammar, Waiting, Wanted0, Wanted) :-
    Key is Slot /\ 0xfffffff,
    (   Grammar:corners(Key, Bits),
        Wanted1 is Wanted0 \/ Bits,
        Wanted1 =\= Wanted0,
        member(Link, Links),
        may_be_predicted(Link, Grammar, Waiting)
    ->  wanted(Groups, Grammar, Waiting, Wanted1, Wanted)
    ;   wanted(Groups, Grammar, Waiting, Wanted0, Wanted)
    ).

% With Args -> E Rest, only the first E of a list is a reason to want a Rest.
may_be_predicted(link(Rule, Items), Grammar, Waiting) :-
    Rule = rule(_, _, Head, _, OtherRanges, _, HeadRanges, _),
    arg(1, OtherRanges, OtherStart),
    arg(1, HeadRanges, HeadStart),
    (   OtherStart == HeadStart,
        Grammar:surroundings(Head, _, Corner, _),
        Corner >= 0
    ->  member(item(_, _, Ranges, _), Items),
        arg(1, Ranges, Start),
        arg(Start, Waiting, at(_, _, Wanted)),
        (   Wanted == all
        ->  true
        ;   getbit(Wanted, Corner) =:= 1
        )
    ;   true
    ).

by_slot([Slot-Link], [Slot-[Link]]) :-
    !.
by_slot(Pairs, Groups) :-
    keysort(Pairs, Sorted),
    group_pairs_by_key(Sorted, Groups).

with_earlier(Earlier, Slot-New, Slot-Links) :-
    (   get_dict(Slot, Earlier, Old)
    ->  append(New, Old, Links)
    ;   Links = New
    ).

group_links([], _, _, _, [], []).
group_links([Form-Items|Groups], Grammar, Next, Filter, Touching, Apart) :-
    findall(Use, use(Grammar, Form, Next, Filter, Use), Uses),
    use_links(Uses, Grammar, Items, Touching, LaterTouching, Apart, LaterApart),
    group_links(Groups, Grammar, Next, Filter, LaterTouching, LaterApart).

use(Grammar, Form, Next, Filter, use(Kind, Key, Boundary, Rule)) :-
    Grammar:binary(Form, First, Kind, Key, Boundary, Step, Head, After, Shape, Unification),
    (   Filter = only(Heads, Keys)
    ->  getbit(Heads, Head) =:= 1,
        getbit(Keys, Key) =:= 1
    ;   getbit(Next, First) =:= 1
    ),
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
