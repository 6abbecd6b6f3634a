:- begin_tests(ranges, [setup(set_sentence([a, b, a, b]))]).
:- use_module('../../prolog/common/ranges').
:- use_module('../../prolog/common/limits').

test(word, all(Range == [1-2, 3-4])) :-
    word(b, Range).

test(range_from_its_start, all(End == [3, 4])) :-
    range(3-End).

test(range_from_its_end, all(Start == [0, 1])) :-
    range(Start-1).

test(backward_range, fail) :-
    range(2-1).

test(len, all(Range == [0-3, 1-4])) :-
    Range = _-_,
    len(3, Range).

test(eqlen, all(Start == [2])) :-
    eqlen(Start-4, 0-2).

test(eq_finds_the_middle, all(Middle == [2])) :-
    eq(0-Middle, Middle-4).

test(touching_is_not_apart, fail) :-
    apart(0-1, 1-2).

test(cyclic_features, fail) :-
    Cycle = f(Cycle),
    bounded(Cycle, []).

test(huge_features, throws(horngram(feature_size(_)))) :-
    numlist(1, 5000, Long),
    bounded([], Long).

:- end_tests(ranges).
