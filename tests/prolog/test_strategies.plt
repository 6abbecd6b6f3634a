:- begin_tests(strategies, [setup(load_examples)]).
:- use_module('../../prolog/bridge/grammars').
:- use_module('../../prolog/chart/generation').

% S(X Y) -> S(X) S(Y). S(a) -> ε.
program(bottom_up, "
    start(s). entry(s, 1, 0). word(a, 1, 1). form(0, s, shown(s), [1]).
    class(0, 1). class(1, 1). class(any, 1). surroundings(0, 0, -1, [0, 0]).
    unary(1, 1, 0, 0, 0, 0, none).
    shape(0, r(), r(I, J), r(I, J), F, k(F, I)).
    binary(0, 0, touching, 0, 0, 2, 0, 0, 1, 0). index_key(0, 0, touching, 1, 0).
    shape(1, r(I, J), r(J, K), r(I, K), F, k(F, I)).").
program(tabled, "
    start(s). entry(s, 0).
    derives(s(I-K), []) :- holds(s(I-J), []), holds(s(J-K), []).
    derives(s(I-J), []) :- word(a, I-J).").

load_examples :-
    forall(program(Strategy, Text),
           ( example(Strategy, Grammar),
             open_grammar(Grammar, Strategy),
             setup_call_cleanup(open_string(Text, Input), add_clauses(Grammar, Input), close(Input))
           )).

example(bottom_up, example_bottom_up).
example(tabled, example_tabled).

test(accepted, forall(example(_, Grammar))) :-
    Grammar:strategy(Strategy),
    once(Strategy:accepts(Grammar, s, [a, a, a])).

test(rejected, [forall(example(_, Grammar)), fail]) :-
    Grammar:strategy(Strategy),
    Strategy:accepts(Grammar, s, [a, b]).

test(items, [forall(example(_, Grammar)), set(Ranges == [[0-1], [0-2], [1-2]])]) :-
    Grammar:strategy(Strategy),
    Strategy:items(Grammar, [a, a], Items),
    member(s-Ranges, Items).

test(generation, Sentences == [[a, a, a]]) :-
    sentences(example_bottom_up, s, 3, 3, Sentences).

:- end_tests(strategies).
