:- module(horngram_automaton,
          [ automaton_edges/6           % +Grammar, +Start, +Largest, +End, +Automaton, -Reply
          ]).
:- use_module(library(apply), [maplist/3, partition/4]).
:- use_module(library(lists), [member/2]).
:- use_module('../common/ranges', [set_sentence/1]).
:- use_module(edges).
:- use_module(empties).
:- use_module(filter, [word_bits/3]).
:- use_module(items).
:- use_module(loose).
:- set_prolog_flag(optimise, true).

/** <module> The chart of all the sentences of an automaton

This is the deduction of chart.pl, over the same facts, with states in place of
positions (Bar-Hillel, Perles and Shamir). States may lie on cycles, so there are
no columns: whichever part of a rule is found last looks up the other.

Automaton is automaton(Arcs, Finals, Ranks, Apart, Supply), and starts in its last state.

  - Arcs holds arc(From, To, Word).
  - Ranks has a number for each state, which never falls along an arc.
  - Apart is 1 if there is no cycle, so that a gap must raise the rank, and else 0.
  - Supply holds each word as often as one sentence may need it, for goals.

What lies wholly in a final `...` does not depend on the words before it. End is
keep(N-Kind) for an automaton that is just such an end, of N states. Its index stays
in the grammar's module, as kept(Slot, N-Kind, Fact). With use(N-Kind), the states up
to N are that end, whose arcs are then left out. Otherwise End is `none`.

Kind is `exact`, or `loose` for an end that ignores some features: see loose.pl.
*/

% filed(Slot, Fact): a trigger under an even Slot, and what waits for it under the next.
:- thread_local filed/2.

%!  automaton_edges(+Grammar, +Start, +Largest, +End, +Automaton, -Reply) is det.
%
%   Reply is [First, Roots, Text, Integers]. The arcs are the items from the Id
%   First on. Roots holds [State, Id] for each parse that ends in a final state.
%   Largest and the edges are as in edges.pl.

automaton_edges(Grammar, Start, Largest, End, Automaton, Reply) :-
    Reply = [First, Roots, unescaped(Strings), rows(Lists)],
    Automaton = automaton(Arcs, _, Ranks, Apart, Supply),
    set_sentence(Supply),
    empty_items(Grammar, Empties, EmptyRounds),
    (   End = use(Kept)
    ->  once(Grammar:kept(last, Kept, Last)),
        Tail = []
    ;   length(Empties, Last),
        kept_edges(text(Largest), EmptyRounds, Last, Tail, [])
    ),
    First is Last + 1,
    by_form(Empties, Groups),
    dict_pairs(EmptiesByForm, empties, Groups),
    neighbours(Grammar, End, Automaton, Before, After),
    (   Grammar:unbounded
    ->  Guard = check_size
    ;   Guard = none
    ),
    looseness(Grammar, End, Guard, Ranks, Last, Loose),
    Counter = last(Last),
    maplist(arc_item(Grammar, Counter), Arcs, Seeds),
    States = states(Ranks, Apart, Before, After, End),
    Parse = parse(Grammar, States, EmptiesByForm, Guard, Counter, Seen, Loose),
    setup_call_cleanup(
        trie_new(Seen),
        ( closure(Seeds, Parse, Largest, Pieces, Tail),
          findall([State, Id], root(Grammar, Start, Automaton, Empties, Seen, State, Id), Roots),
          keep(End, Grammar, Counter)
        ),
        ( trie_destroy(Seen),
          retractall(filed(_, _))
        )),
    partition(string, Pieces, Strings, Lists).

root(Grammar, Start, automaton(_, Finals, Ranks, _, _), Empties, Seen, State, Id) :-
    functor(Ranks, _, Initial),
    member(State, Finals),
    (   State == Initial,
        Grammar:entry(Start, 0, Form),
        member(item(Id, Form, _, _), Empties)
    ;   Grammar:entry(Start, 1, Form),
        trie_gen(Seen, k(Form, r(Initial, State), _), Id)
    ).

keep(keep(Kept), Grammar, last(Last)) :-
    !,
    retractall(Grammar:kept(_, Kept, _)),
    forall(filed(Slot, Fact), assertz(Grammar:kept(Slot, Kept, Fact))),
    assertz(Grammar:kept(last, Kept, Last)).
keep(_, _, _).

found(Slot, _, _, Fact) :-
    filed(Slot, Fact).
found(Slot, Grammar, use(Kept), Fact) :-
    Grammar:kept(Slot, Kept, Fact).

arc_item(Grammar, Counter, arc(From, To, Word), item(Id, Form, r(From, To), [])) :-
    next_id(Counter, Id),
    (   Grammar:word(Word, Own, _)
    ->  Form = Own
    ;   Form = -1
    ).

% For each state, the bits (filter.pl) of all the words that can come before it, and after it.
neighbours(Grammar, End, automaton(Arcs, Finals, Ranks, _, _), Before, After) :-
    functor(Ranks, _, States),
    findall(0, between(1, States, _), Zeros),
    Before =.. [bits|Zeros],
    duplicate_term(Before, After),
    word_bits(Grammar, 0, Border),
    add_bits(States, Before, Border),
    word_bits(Grammar, any, Any),
    forall(( End =.. [_, Size-_], between(1, Size, State) ),
           ( add_bits(State, Before, Any), add_bits(State, After, Any) )),
    forall(member(State, Finals), add_bits(State, After, Border)),
    forall(( member(arc(From, To, Word), Arcs),
             Grammar:word(Word, _, Class)
           ),
           ( word_bits(Grammar, Class, Bits),
             add_bits(From, After, Bits),
             add_bits(To, Before, Bits)
           )).

add_bits(State, Table, Bits) :-
    arg(State, Table, Old),
    New is Old \/ Bits,
    nb_setarg(State, Table, New).

closure([], _, _, Tail, Tail) :-
    !.
closure(Agenda, Parse, Largest, Edges, Tail) :-
    findall(Found, consequence(Agenda, Parse, Found), Round),
    arg(5, Parse, last(Last)),
    kept_edges(text(Largest), [Round], Last, Edges, Later),
    new_items(Round, New),
    closure(New, Parse, Largest, Later, Tail).

consequence(Agenda, Parse, Found) :-
    Parse = parse(Grammar, States, _, Guard, Counter, Seen, Loose),
    member(Item, Agenda),
    joined(Item, Parse, Rule, item(Other, OtherRanges, OtherFeatures), item(Trigger, Ranges, Features)),
    Rule = rule(Step, Head, Shape, Unification),
    Grammar:shape(Shape, OtherRanges, Ranges, HeadRanges, Head, _),
    unified(Unification, Grammar, Guard, OtherFeatures, Features, Unified),
    (   Loose == none
    ->  HeadFeatures = Unified
    ;   arg(1, Counter, Items),
        loosened(Loose, Items, Seen, Head-HeadRanges, Unified, HeadFeatures)
    ),
    Key = k(Head, HeadRanges, HeadFeatures),
    (   trie_lookup(Seen, Key, Known)
    ->  Found = edge(Known, Step, Other, Trigger)
    ;   Grammar:surroundings(Head, Gap, _, Sets),
        surrounded(Sets, 1, HeadRanges, Gap, States)
    ->  next_id(Counter, Id),
        trie_insert(Seen, Key, Id),
        Found = new(item(Id, Head, HeadRanges, HeadFeatures), edge(Id, Step, Other, Trigger))
    ).

% The item is filed as a trigger before it waits, so it meets itself once.
joined(item(Id, Form, Ranges, Features), Parse, Rule, Other, item(Id, Ranges, Features)) :-
    Parse = parse(Grammar, states(_, _, _, _, Open), Empties, _, _, _, _),
    (   Grammar:unary(Form, Step, Head, _, Shape, Unification, Empty),
        Rule = rule(Step, Head, Shape, Unification),
        Other = item(OtherId, _, OtherFeatures),
        (   Empty == none
        ->  OtherId = 0,
            OtherFeatures = []
        ;   get_dict(Empty, Empties, Others),
            member(item(OtherId, _, _, OtherFeatures), Others)
        )
    ;   Grammar:index_key(Form, Key, Kind, At, Boundary),
        slot(Key, Kind, At, Boundary, Ranges, Slot),
        assertz(filed(Slot, item(Id, Ranges, Features))),
        Waiting is Slot + 1,
        found(Waiting, Grammar, Open, Rule-Other)
    ).
joined(item(Id, Form, Ranges, Features), Parse, Rule, item(Id, Ranges, Features), Trigger) :-
    Parse = parse(Grammar, states(_, _, _, After, Open), _, _, _, _, _),
    functor(Ranges, _, Last),
    arg(Last, Ranges, End),
    arg(End, After, Next),
    Grammar:binary(Form, First, Kind, Key, Boundary, Step, Head, _, Shape, Unification),
    getbit(Next, First) =:= 1,
    Rule = rule(Step, Head, Shape, Unification),
    slot(Key, Kind, Last, Boundary, Ranges, Slot),
    (   Open = use(Kept),
        Kept = Size-_,
        End =< Size,
        Grammar:index_key(_, Key, _, 1, _)
    ->  Grammar:kept(Slot, Kept, Trigger)   % It begins in the open end, so it is not new.
    ;   Waiting is Slot + 1,
        assertz(filed(Waiting, Rule-item(Id, Ranges, Features))),
        found(Slot, Grammar, Open, Trigger)
    ).

% Slots may collide in their states, as shapes compare those again.
slot(Key, Kind, At, Boundary, Ranges, Slot) :-
    (   Kind == touching
    ->  arg(At, Ranges, State)
    ;   State = 0
    ),
    (   Boundary == 0
    ->  Shared = 0
    ;   arg(Boundary, Ranges, Shared)
    ),
    Slot is 2 * Key + ((State + (Shared << 14)) << 28).

surrounded([SetBefore, SetAfter|Sets], Boundary, Ranges, Gap, States) :-
    States = states(Ranks, Apart, Before, After, _),
    arg(Boundary, Ranges, Start),
    arg(Start, Before, Previous),
    getbit(Previous, SetBefore) =:= 1,
    EndBoundary is Boundary + 1,
    arg(EndBoundary, Ranges, End),
    arg(End, After, Next),
    getbit(Next, SetAfter) =:= 1,
    (   Sets == []
    ->  true
    ;   NextBoundary is Boundary + 2,
        arg(NextBoundary, Ranges, NextStart),
        arg(End, Ranks, Earlier),
        arg(NextStart, Ranks, Later),
        Earlier + min(Gap, Apart) =< Later,
        surrounded(Sets, NextBoundary, Ranges, Gap, States)
    ).
