:- module(horngram_bounded, []).
:- use_module(library(lists), [append/3, member/2]).
:- use_module(bottom_up).
:- use_module(chart).
:- use_module(edges).
:- use_module(index).
:- use_module(items).
:- set_prolog_flag(optimise, true).

/** <module> The part of a chart that can cost no more than a threshold

Python gives the threshold, Most, and two costs for each component over each span
that may matter, from a context-free approximation: Inside, the least below it,
and Whole, the least of a parse through it. An edge of true cost Cost is in no
parse that costs less than

    the largest Whole of its head's components + Cost - the sum of their Inside

since the approximation could put its best in the edge's place. Edges for which
that exceeds Most are left out. Costs are integers, and never too high.
A third cost, Score, is what the user's scores charge for the component itself.

This is chart.pl with Id-Cost for an item's Id. A cost must be final before it is
used, so within a column the items are settled by their number of words. A
_candidate_ for an item is

    candidate(Key, Form, Ranges, Features, Cost, Step, OtherId, TriggerId)

The grammar has costs(Steps, Empties, FanOut): the cost of each step or `none`,
Form-Cost for the forms without words, and the most components of a form.
*/

:- public quick_edges/6, bounded_edges/6.

%!  quick_edges(+Grammar, +Start, +Words, +Largest, +Inferences, -Reply) is det.
%
%   As chart_edges/5, or `slow` if the whole chart takes more Inferences.

quick_edges(Grammar, Start, Words, Largest, Inferences, Reply) :-
    call_with_inference_limit(chart_edges(Grammar, Start, Words, Largest, Edges), Inferences, Result),
    (   Result == inference_limit_exceeded
    ->  Reply = slow
    ;   Reply = Edges
    ).

%!  bounded_edges(+Grammar, +Start, +Words, +Largest, +Input, -Reply) is det.
%
%   Input has bounds(Most, Numbers, Places). Numbers has a key, Inside, Whole and Score
%   for each span. Places has place(Ending, Heads, Keys) for each word, with a bit for
%   each form that may end with it, and for those and the index keys that may go on.
%   Reply is as for chart_edges/5.

bounded_edges(Grammar, Start, Words, Largest, Input, Reply) :-
    read_term(Input, bounds(Most, Numbers, Places), []),
    bound_pairs(Numbers, Pairs),
    dict_pairs(Table, bounds, Pairs),
    once(Grammar:costs(Steps, EmptyCosts, FanOut)),
    dict_pairs(Empties, costs, EmptyCosts),
    length(Words, Length),
    Base is Length + 2,
    Bounds = bounds(Most, Table, Base, FanOut, Steps, Empties),
    opened(Grammar, Words, filtered, Parse, EmptyItems, Rounds),
    length(EmptyItems, Earlier),
    kept_edges(text(Largest), Rounds, Earlier, Edges, ColumnEdges),
    columns(Words, Places, 1, Parse, Bounds, text(Largest), Columns, ColumnEdges),
    chart_reply(Grammar, Start, chart([EmptyItems|Columns], Edges), Reply).

bound_pairs([], []).
bound_pairs([Key, Inside, Whole, Score|Numbers], [Key-span(Inside, Whole, Score)|Pairs]) :-
    bound_pairs(Numbers, Pairs).

columns([], _, _, _, _, _, [], []).
columns([Word|Words], [place(Ending, Heads, Keys)|Places], Start, Parse, Bounds, Keep, [Shown|Columns], Edges) :-
    Parse = parse(Grammar, _, Waiting, _, _, Counter),
    word_items(Word, Start, Parse, Seeds, Next),
    findall(item(Id-0, Form, Ranges, []), member(item(Id, Form, Ranges, _), Seeds), Priced),
    Column = column(Parse, Bounds, Next, Ending),
    trie_new(Seen),
    relax(Priced, Column, Seen, New, Found),
    settled(New, Priced, Found, [], Column, Seen, Items, Rounds),
    trie_destroy(Seen),
    arg(1, Counter, Last),
    kept_edges(Keep, Rounds, Last, Edges, LaterEdges),
    End is Start + 1,
    (   Words == []
    ->  findall(item(Id, Form, Ranges, _), member(item(Id-_, Form, Ranges, _), Items), Shown)
    ;   let_wait(Grammar, Items, End, Next, only(Heads, Keys), Waiting),
        Shown = []
    ),
    columns(Words, Places, End, Parse, Bounds, Keep, Columns, LaterEdges).

% New holds Key-Item for the items of one size, whose costs in Seen are now final.
% They trigger candidates for larger items, and the smallest Pending go next.
settled(New, Seeds, Found, Pending0, Column, Seen, Items, [Edges|Rounds]) :-
    with_costs(New, Seen, Seeds, Own),
    append(Own, LaterItems, Items),
    sort(Found, Edges),                 % An item that got cheaper triggered its rules again.
    findall(Sized, larger_candidate(Own, Column, Sized), Larger),
    append(Pending0, Larger, Unsorted),
    keysort(Unsorted, Pending1),
    (   Pending1 = [Size-_|_]
    ->  of_size(Pending1, Size, Candidates, Pending),
        offer(Candidates, Column, Seen, NextNew, NextFound),
        settled(NextNew, [], NextFound, Pending, Column, Seen, LaterItems, Rounds)
    ;   LaterItems = [],
        Rounds = []
    ).

with_costs([], _, Items, Items).
with_costs([Key-item(_, Form, Ranges, Features)|New], Seen, Rest, [item(Priced, Form, Ranges, Features)|Items]) :-
    trie_lookup(Seen, Key, Priced),
    with_costs(New, Seen, Rest, Items).

of_size([Size-Candidate|Pending0], Size, [Candidate|Candidates], Pending) :-
    !,
    of_size(Pending0, Size, Candidates, Pending).
of_size(Pending, _, [], Pending).

% Takes the candidates, and then what unary rules make of the items that they improve.
offer(Candidates, Column, Seen, New, Edges) :-
    Column = column(parse(_, _, _, _, _, Counter), _, _, _),
    take(Candidates, Counter, Seen, Improved, New, LaterNew, Edges, LaterEdges),
    sort(1, @<, Improved, Distinct),
    with_costs(Distinct, Seen, [], Items),
    relax(Items, Column, Seen, LaterNew, LaterEdges).

relax(Items, Column, Seen, New, Edges) :-
    findall(Candidate, unary_candidate(Items, Column, Candidate), Candidates),
    (   Candidates == []
    ->  New = [],
        Edges = []
    ;   offer(Candidates, Column, Seen, New, Edges)
    ).

take([], _, _, [], New, New, Edges, Edges).
take([candidate(Key, Form, Ranges, Features, Cost, Step, Other, Trigger)|Candidates],
     Counter, Seen, Improved0, New0, New, [edge(Id, Step, Other, Trigger)|Edges0], Edges) :-
    Keyed = Key-item(Id, Form, Ranges, Features),
    (   trie_lookup(Seen, Key, Id-Known)
    ->  New0 = New1
    ;   next_id(Counter, Id),
        New0 = [Keyed|New1]
    ),
    (   nonvar(Known),
        Known =< Cost
    ->  Improved0 = Improved
    ;   trie_update(Seen, Key, Id-Cost),
        Improved0 = [Keyed|Improved]
    ),
    take(Candidates, Counter, Seen, Improved, New1, New, Edges0, Edges).

unary_candidate(Items, column(Parse, Bounds, Next, Ending), Candidate) :-
    Parse = parse(Grammar, _, _, Empties, Guard, _),
    member(item(Trigger-TriggerCost, Form, Ranges, Features), Items),
    Grammar:unary(Form, Step, Head, After, Shape, Unification, Empty),
    getbit(Ending, Head) =:= 1,
    getbit(Next, After) =:= 1,
    Grammar:shape(Shape, _, Ranges, HeadRanges, Head, Place),
    (   Empty \== none
    ->  arg(6, Bounds, EmptyCosts),
        get_dict(Empty, EmptyCosts, EmptyCost),
        Below is TriggerCost + EmptyCost,
        within(Bounds, Head, HeadRanges, Step, Below, Cost),
        get_dict(Empty, Empties, Others),
        member(item(Other, _, _, OtherFeatures), Others)
    ;   Other = 0,
        OtherFeatures = [],
        (   Grammar:surroundings(Form, _, _, _)
        ->  within(Bounds, Head, HeadRanges, Step, TriggerCost, Cost)
        ;   % The step of a word may be its stand-in's, with another cost.
            Bounds = bounds(_, Table, Base, FanOut, _, _),
            Symbol is Head * FanOut,
            least(1, HeadRanges, Symbol, Base, Table, Cost, _, _)
        )
    ),
    Grammar:surroundings(Head, Gap, _, _),
    size(1, HeadRanges, Gap, _),
    unified(Unification, Grammar, Guard, OtherFeatures, Features, HeadFeatures),
    Candidate = candidate(Place-HeadFeatures, Head, HeadRanges, HeadFeatures, Cost, Step, Other, Trigger).

larger_candidate(Items, column(Parse, Bounds, Next, Ending), Size-Candidate) :-
    Parse = parse(Grammar, _, Waiting, _, Guard, _),
    member(item(Trigger-TriggerCost, Form, Ranges, Features), Items),
    waiting_for(Grammar, Form, Ranges, Waiting, Links),
    linked(Links, Next, Step, Head, Unification, OtherRanges, Ranges, HeadRanges, Place, Others),
    getbit(Ending, Head) =:= 1,
    partner(Others, Other-OtherCost, OtherRanges, OtherFeatures),
    Below is TriggerCost + OtherCost,
    within(Bounds, Head, HeadRanges, Step, Below, Cost),
    Grammar:surroundings(Head, Gap, _, _),
    size(1, HeadRanges, Gap, Size),
    unified(Unification, Grammar, Guard, OtherFeatures, Features, HeadFeatures),
    Candidate = candidate(Place-HeadFeatures, Head, HeadRanges, HeadFeatures, Cost, Step, Other, Trigger).

% Cost is that of an edge whose parts cost Below, if it may be in a parse within Most.
within(bounds(Most, Table, Base, FanOut, Steps, _), Form, Ranges, Step, Below, Cost) :-
    Symbol is Form * FanOut,
    least(1, Ranges, Symbol, Base, Table, Inside, Whole, Score),
    Place is Step + 1,
    arg(Place, Steps, Own),
    integer(Own),
    Cost is Below + Own + Score,
    Whole + Cost - Inside =< Most.

% For the components from Boundary on: their largest Whole, and the sums of Inside and Score.
least(Boundary, Ranges, Symbol, Base, Table, Inside, Whole, Score) :-
    arg(Boundary, Ranges, Start),
    EndBoundary is Boundary + 1,
    arg(EndBoundary, Ranges, End),
    Key is (Symbol * Base + Start) * Base + End,
    get_dict(Key, Table, span(OwnInside, OwnWhole, OwnScore)),
    NextBoundary is Boundary + 2,
    (   arg(NextBoundary, Ranges, _)
    ->  NextSymbol is Symbol + 1,
        least(NextBoundary, Ranges, NextSymbol, Base, Table, LaterInside, LaterWhole, LaterScore),
        Score is OwnScore + LaterScore,
        Inside is OwnInside + LaterInside,
        Whole is max(OwnWhole, LaterWhole)
    ;   Inside = OwnInside,
        Whole = OwnWhole,
        Score = OwnScore
    ).

% The number of words in the components from Boundary on, which must be Gap apart.
size(Boundary, Ranges, Gap, Size) :-
    arg(Boundary, Ranges, Start),
    EndBoundary is Boundary + 1,
    arg(EndBoundary, Ranges, End),
    NextBoundary is Boundary + 2,
    (   arg(NextBoundary, Ranges, NextStart)
    ->  End + Gap =< NextStart,
        size(NextBoundary, Ranges, Gap, Later),
        Size is Later + End - Start
    ;   Size is End - Start
    ).
