:- module(horngram_python_queries, []).
:- use_module(library(apply), [exclude/3, foldl/4, maplist/2]).
:- use_module(library(error), [must_be/2]).
:- use_module(library(lists), [member/2]).

/** <module> The user's own goals, asked from Python

Each query runs in an engine, so its answers come one at a time and several can
be open at once. An answer crosses to Python as a flat list in postfix order.
*/

:- public open_query/5, next_answer/2, close_query/2.
:- dynamic query_engine/2.

% halt/0 in a goal would end the caller's process.
:- at_halt(refuse_halt_in_query).

refuse_halt_in_query :-
    (   engine_self(Engine),
        query_engine(_, Engine)
    ->  cancel_halt('a query may not end the program')
    ;   true
    ).

%!  open_query(+Query, +Grammar, +Text, +Given, -Names) is det.
%
%   Given holds Name=Value for variables of the goal in Text; Names are the rest.

open_query(Query, Grammar, Text, Given, Names) :-
    term_string(Goal, Text, [variable_names(Bindings), module(Grammar)]),
    must_be(callable, Goal),
    forall(member(Name=_, Given), must_occur(Name, Bindings)),
    maplist(bind_given(Given), Bindings),
    exclude(not_reported(Given), Bindings, Reported),
    findall(Name, member(Name=_, Reported), Names),
    current_prolog_flag(stack_limit, Limit),
    engine_create(Reported, Grammar:Goal, Engine, [stack_limit(Limit)]),
    assertz(query_engine(Query, Engine)).

must_occur(Name, Bindings) :-
    (   memberchk(Name=_, Bindings)
    ->  true
    ;   throw(error(existence_error(variable, Name), _))
    ).

bind_given(Given, Binding) :-
    ignore(memberchk(Binding, Given)).

not_reported(Given, Name=_) :-
    (   memberchk(Name=_, Given)
    ->  true
    ;   sub_atom(Name, 0, 1, _, '_')
    ).

%!  next_answer(+Query, -Answer) is det.
%
%   Answer is [Tokens] for the values of the variables, or [] after the last.

next_answer(Query, Answer) :-
    query_engine(Query, Engine),
    (   setup_call_cleanup(assertz(horngram_server:running_engine(Engine)),
                           engine_next(Engine, Reported),
                           retractall(horngram_server:running_engine(_)))
    ->  must_be(acyclic, Reported),
        phrase(foldl(binding_tokens, Reported), Tokens),
        Answer = [Tokens]
    ;   Answer = []
    ).

binding_tokens(_=Value) -->
    tokens(Value).

tokens(Term) -->
    (   { var(Term) }
    ->  [[variable]]
    ;   { integer(Term) }
    ->  { format(string(Digits), "~16r", [Term]) },
        [[integer, Digits]]
    ;   { number(Term) }
    ->  { float_digits(Term, Digits) },
        [[float, Digits]]
    ;   { is_list(Term) }
    ->  foldl(tokens, Term),
        { length(Term, Length) },
        [[list, Length]]
    ;   { compound(Term) }
    ->  { compound_name_arguments(Term, Name, Arguments), length(Arguments, Arity) },
        foldl(tokens, Arguments),
        [[compound, Arity, Name]]
    ;   { format(string(Text), "~w", [Term]) },
        [[text, Text]]
    ).

float_digits(Number, Digits) :-
    (   float(Number),
        float_class(Number, Class),
        memberchk(Class, [nan, infinite])
    ->  (   Class == nan
        ->  Digits = nan
        ;   Number > 0
        ->  Digits = inf
        ;   Digits = '-inf'
        )
    ;   Float is float(Number),
        format(string(Digits), "~w", [Float])
    ).

%!  close_query(+Query, -Result) is det.

close_query(Query, 0) :-
    forall(retract(query_engine(Query, Engine)),
           catch(engine_destroy(Engine), error(existence_error(_, _), _), true)).
