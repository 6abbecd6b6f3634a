:- module(horngram_limits,
          [ cut_term/3,                 % +Depth, +Term, -Cut
            bounded/2,                  % +Parts, +Features
            start_counting/0,
            bounded_call/1,             % +Item
            bounded_answer/1            % +Item
          ]).
:- use_module(library(apply), [maplist/3]).
:- use_module(ranges).

/** <module> A guard for feature structures that can nest

With such features, parsing is undecidable. A parse that builds a value far
larger than its sentence is stopped, and says so.
*/

%!  bounded(+Parts, +Features) is semidet.
%
%   Fails if a unification has made Parts cyclic: structures are finite.
%
%   @throws horngram(feature_size(Limit)) if Features is too large.

bounded(Parts, Features) :-
    acyclic_term(Parts),
    size_limit(Limit),
    size_abstract_term(Limit, Features, Abstracted),
    (   Abstracted == Features
    ->  true
    ;   throw(horngram(feature_size(Limit)))
    ).

size_limit(Limit) :-
    sentence_length(Length),
    Limit is 1000 + 4*Length.

%!  start_counting is det.
%
%   Values can also be endless while each stays small: a counter that only goes up, or
%   all the trees of an empty phrase. A top-down search counts these from here on.

start_counting :-
    nb_setval(horngram_wordless_answers, 0),
    b_setval(horngram_nested_calls, none-0).

%!  bounded_call(+Item) is det.
%
%   Notes a new call, and gives up if too many are nested at one position.

bounded_call(Item) :-
    (   arg(1, Item, Start-_),
        integer(Start)
    ->  (   nb_current(horngram_nested_calls, Start-Outer)
        ->  Depth is Outer + 1
        ;   Depth = 1
        ),
        at_most(Depth, 10, "calls were nested"),
        b_setval(horngram_nested_calls, Start-Depth)
    ;   true
    ).

%!  bounded_answer(+Item) is det.
%
%   Notes an answer, and gives up if too many have no words.

bounded_answer(Item) :-
    (   compound_name_arguments(Item, _, [Place-Place])
    ->  nb_getval(horngram_wordless_answers, Before),
        Count is Before + 1,
        at_most(Count, 100, "answers were derived"),
        nb_setval(horngram_wordless_answers, Count)
    ;   true
    ).

at_most(Count, Factor, What) :-
    size_limit(Size),
    Limit is Factor*Size,
    (   Count =< Limit
    ->  true
    ;   throw(horngram(wordless(Limit, What)))
    ).

:- multifile prolog:message//1.

prolog:message(horngram(wordless(Limit, What))) -->
    [ 'gave up: more than ~d ~w without reading a word'-[Limit, What] ].
prolog:message(horngram(feature_size(Limit))) -->
    [ 'gave up: a feature structure grew beyond ~d nested parts'-[Limit] ].

%!  cut_term(+Depth, +Term, -Cut) is det.
%
%   Cut is Term with a variable for each compound below Depth.

cut_term(Depth, Term, Cut) :-
    (   \+ compound(Term)
    ->  Cut = Term
    ;   Depth > 0
    ->  Less is Depth - 1,
        compound_name_arguments(Term, Name, Arguments),
        maplist(cut_term(Less), Arguments, Cuts),
        compound_name_arguments(Cut, Name, Cuts)
    ;   true
    ).
