:- module(horngram_edges,
          [ kept_edges/5,               % +Keep, +Rounds, +Last, -Kept, ?Tail
            edges_reply/3,              % +Roots, +Pieces, -Reply
            new_items/2                 % +Round, -Items
          ]).
:- use_module(library(apply), [partition/4]).
:- set_prolog_flag(optimise, true).

/** <module> What becomes of a column's edges

A column is found in rounds. A round is a list in which each element is an edge,
or new(Item, Edge) for the first edge of an item. Keep says what is wanted:

  - `nothing`, for recognition.
  - `items`: no edges, but the items of every column, and not only of the last.
  - text(Largest): for Python, the four integers of each edge, each as the
    character 0x10000 + N. That is six times as fast to write as digits, and
    leaves nothing for the garbage collector to visit. Once there is an Id above
    Largest, they stay a list of integers.
*/

%!  new_items(+Round, -Items) is det.

new_items([], []).
new_items([Found|Round], Items) :-
    (   Found = new(Item, _)
    ->  Items = [Item|Later],
        new_items(Round, Later)
    ;   new_items(Round, Items)
    ).

%!  kept_edges(+Keep, +Rounds, +Last, -Kept, ?Tail) is det.
%
%   Kept, up to Tail, is for the column whose Ids go up to Last.

kept_edges(nothing, _, _, Tail, Tail).
kept_edges(items, _, _, Tail, Tail).
kept_edges(text(Largest), Rounds, Last, [Piece|Tail], Tail) :-
    (   Last =< Largest
    ->  integers([], Rounds, 0x10000, Codes),
        string_codes(Piece, Codes)
    ;   integers([], Rounds, 0, Piece)
    ).

%!  edges_reply(+Roots, +Pieces, -Reply) is det.
%
%   Reply is [Roots, Text, Integers] for Python: the Ids of the items that are
%   parses, and the Pieces that text(Largest) kept. It is [] for a rejection.

edges_reply([], _, []) :-
    !.
edges_reply(Roots, Pieces, [Roots, unescaped(Strings), rows(Lists)]) :-
    partition(string, Pieces, Strings, Lists).

integers([], Rounds, Offset, Integers) :-
    (   Rounds = [Round|Later]
    ->  integers(Round, Later, Offset, Integers)
    ;   Integers = []
    ).
integers([Found|Round], Rounds, Offset, [A, B, C, D|Integers]) :-
    (   Found = edge(Id, Step, Other, Trigger)
    ->  true
    ;   Found = new(_, edge(Id, Step, Other, Trigger))
    ),
    A is Id + Offset,
    B is Step + Offset,
    C is Other + Offset,
    D is Trigger + Offset,
    integers(Round, Rounds, Offset, Integers).
