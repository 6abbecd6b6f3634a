:- module(horngram_loose,
          [ looseness/6,                % +Grammar, +End, +Guard, +Ranks, +Items, -Loose
            loosened/6                  % +Loose, +Items, +Seen, +Head, +Features, -General
          ]).
:- use_module(library(terms), [term_subsumer/3]).
:- use_module('../common/limits', [cut_term/3]).

/** <module> Fewer items in an open end, at the price of more derivations

An item may always be replaced by one with more general features, as all that
follows from it then still follows. State 1 is the one in which any words may come.
*/

%!  looseness(+Grammar, +End, +Guard, +Ranks, +Items, -Loose) is det.
%
%   Loose is `none` for an exact End. Otherwise it is loose(Depth, Room): features that can
%   grow are cut at Depth, and the chart, which has so many Items, is crowded beyond Room.

looseness(Grammar, End, Guard, Ranks, Items, Loose) :-
    (   room(End, IfUnbroken, Otherwise)
    ->  (   Grammar:form(_, _, _, [_, _|_])
        ->  Room is Items + Otherwise
        ;   Room is Items + IfUnbroken
        ),
        (   Guard == none
        ->  Depth = any
        ;   functor(Ranks, _, States),
            Depth is States + 3
        ),
        Loose = loose(Depth, Room)
    ;   Loose = none
    ).

% The end itself is deduced once, so it may have more items than a prefix adds to it.
% Items with several components meet in more ways, so fewer of them make a crowd.
room(keep(_-loose), 14_000, 6000).
room(use(_-loose), 2500, 2000).

%!  loosened(+Loose, +Items, +Seen, +Head, +Features, -General) is det.
%
%   Head is Form-Ranges. What lies wholly in state 1 has no features, and what does not
%   reach it has its own. In a crowded chart, an item in between keeps only what it has in
%   common with others of its Head, which the trie Seen holds.

loosened(loose(Depth, Room), Items, Seen, Form-Ranges, Features, General) :-
    (   arg(1, Ranges, 1)
    ->  true
    ;   \+ arg(_, Ranges, 1)
    ->  General = Features
    ;   (   Depth == any
        ->  Short = Features
        ;   cut_term(Depth, Features, Short)
        ),
        (   Items > Room,
            \+ trie_lookup(Seen, k(Form, Ranges, Short), _)
        ->  widened(common(Form, Ranges), Seen, Short, General)
        ;   General = Short
        )
    ).

widened(Key, Seen, Features, Common) :-
    (   trie_lookup(Seen, Key, features(Earlier))
    ->  (   subsumes_term(Earlier, Features)
        ->  Common = Earlier
        ;   term_subsumer(Earlier, Features, Common),
            trie_update(Seen, Key, features(Common))
        )
    ;   Common = Features,
        trie_insert(Seen, Key, features(Common))
    ).
