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
    derives(s(I-K)) :- derives(s(I-J)), derives(s(J-K)).
    derives(s(I-J)) :- word(a, I-J).").

load_examples :-
    forall(program(Strategy, Text),
           ( example(Strategy, Grammar),
             open_grammar(Grammar, Strategy),
             setup_call_cleanup(open_string(Text, Input), add_clauses(Grammar, Input), close(Input))
           )).

example(bottom_up, example_bottom_up).
example(tabled, example_tabled).

test(count, [forall(example(_, Grammar)), Count == 14]) :-
    Grammar:count("a a a a a", Count).

test(rejected, [forall(example(_, Grammar)), fail]) :-
    Grammar:recognize([a, b]).

test(trees, [forall(example(_, Grammar)), set(Tree == [s(s(a), s(s(a), s(a))), s(s(s(a), s(a)), s(a))])]) :-
    Grammar:parse([a, a, a], Tree).

test(items, [forall(example(_, Grammar)), set(Ranges == [[0-1], [0-2], [1-2]])]) :-
    Grammar:recognize([a, a]),
    Grammar:item(s, Ranges).

test(unbound_sentence, [forall(example(_, Grammar)), error(instantiation_error)]) :-
    Grammar:recognize(_).

test(generation, Sentences == [[a, a, a]]) :-
    sentences(example_bottom_up, s, 3, 3, Sentences).

:- end_tests(strategies).
