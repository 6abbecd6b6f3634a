:- module(horngram_bottom_up,
          [ chart_edges/5,              % +Grammar, +Start, +Words, +Largest, -Reply
            chart_reply/4               % +Grammar, +Start, +Chart, -Reply
          ]).
:- use_module(library(apply), [foldl/4, maplist/3]).
:- use_module(library(lists), [member/2]).
:- use_module(chart).
:- use_module(context_free).
:- use_module(edges).
:- set_prolog_flag(optimise, true).

/** <module> Answers from a bottom-up chart

The counterpart of tabled.pl for the grammars that chart.pl runs.
*/

:- public accepts/3, items/3, pieces/3.

%!  accepts(+Grammar, +Start, +Words) is semidet.

accepts(Grammar, Start, Words) :-
    roots(Grammar, Start, Words, nothing, Roots, _),
    Roots \== [].

%!  chart_edges(+Grammar, +Start, +Words, +Largest, -Reply) is det.
%!  chart_reply(+Grammar, +Start, +Chart, -Reply) is det.
%
%   Reply is as edges.pl describes it.

chart_edges(Grammar, Start, Words, Largest, Reply) :-
    roots(Grammar, Start, Words, text(Largest), Roots, Pieces),
    edges_reply(Roots, Pieces, Reply).

chart_reply(Grammar, Start, Chart, Reply) :-
    chart_roots(Grammar, Start, Chart, Roots, Pieces),
    edges_reply(Roots, Pieces, Reply).

% Recognition and parsing choose their chart here, so that they get the same one.
roots(Grammar, Start, Words, Keep, Roots, Pieces) :-
    (   Words \== [],
        Grammar:context_free(_)
    ->  context_free_chart(Grammar, Start, Words, Keep, Roots, Pieces)
    ;   chart(Grammar, Words, filtered, Keep, Chart),
        chart_roots(Grammar, Start, Chart, Roots, Pieces)
    ).

chart_roots(Grammar, Start, Chart, Roots, Pieces) :-
    entry_items(Grammar, Start, Chart, Items),
    findall(Id, member(item(Id, _, _, _), Items), Roots),
    Chart = chart(_, Pieces).

chart_item(chart(Columns, _), Item) :-
    member(Column, Columns),
    member(Item, Column).

component_ranges(Boundaries, Ranges) :-
    Boundaries =.. [r|Positions],
    pair_up(Positions, Ranges).

pair_up([], []).
pair_up([From, To|Positions], [Start-End|Ranges]) :-
    Start is From - 1,
    End is To - 1,
    pair_up(Positions, Ranges).

%!  items(+Grammar, +Words, -Items) is det.
%
%   Items holds Predicate-Ranges for all that the words derive. An empty range
%   may lie anywhere, and is P-P with P unbound.

items(Grammar, Words, Items) :-
    chart(Grammar, Words, unfiltered, items, Chart),
    chart_items(Grammar, Chart, Items).

chart_items(Grammar, Chart, Items) :-
    findall(Form-Boundaries, chart_item(Chart, item(_, Form, Boundaries, _)), Found),
    sort(Found, Distinct),
    findall(Predicate-Ranges,
            ( member(Form-Boundaries, Distinct),
              Grammar:form(Form, Predicate, _, Layout),
              component_ranges(Boundaries, Components),
              Indexed =.. [components|Components],
              maplist(argument_range(Indexed), Layout, Ranges)
            ),
            Items).

argument_range(Components, Place, Range) :-
    (   Place == 0
    ->  Range = Position-Position
    ;   arg(Place, Components, Range)
    ).

%!  pieces(+Grammar, +Words, -Items) is det.
%
%   Items are the longest of those of items/3 that have one range. If finding them
%   all takes too long, the filtered chart has to do.

pieces(Grammar, Words, Items) :-
    call_with_inference_limit(chart(Grammar, Words, unfiltered, items, Whole), 1_000_000, Result),
    (   Result == inference_limit_exceeded
    ->  chart(Grammar, Words, filtered, items, chart(Columns, _))
    ;   Whole = chart(Columns, _)
    ),
    foldl(longest_items(Grammar), Columns, 1-[], _-Longest),
    chart_items(Grammar, chart([Longest], _), Items).

longest_items(_, [], Longest, Longest) :-
    !.
longest_items(Grammar, [Item|Items], Length0-Found, Longest) :-
    (   Item = item(_, Form, r(Start, End), _),
        Length is End - Start,
        Length >= Length0,
        Grammar:form(Form, _, _, [_])
    ->  (   Length > Length0
        ->  longest_items(Grammar, Items, Length-[Item], Longest)
        ;   longest_items(Grammar, Items, Length-[Item|Found], Longest)
        )
    ;   longest_items(Grammar, Items, Length0-Found, Longest)
    ).
