:- module(horngram_generation,
          [ sentences/5                 % +Grammar, +Start, +Length, +Longest, -Sentences
          ]).
:- use_module(items, [unified/6]).
:- use_module('../common/ranges').

/** <module> The sentences of a grammar that chart.pl runs

The rules are run top-down with difference lists of words in place of positions,
so the shapes that join ranges now join words.
*/

:- table yield/5, has_length/3.

%!  sentences(+Grammar, +Start, +Length, +Longest, -Sentences) is det.
%
%   Sentences is the ordered set of those with Length words. Tables stay, for
%   the next length up to Longest. Goals see a sentence that long in which any
%   word may stand anywhere.

sentences(Grammar, Start, Length, Longest, Sentences) :-
    length(Unknown, Longest),
    set_sentence(Unknown),
    findall(Words, sentence(Grammar, Start, Length, Words), Found),
    sort(Found, Sentences).

sentence(Grammar, Start, 0, []) :-
    Grammar:entry(Start, 0, Form),
    yield(Grammar, Form, 0, _, _).
sentence(Grammar, Start, Length, Words) :-
    Length > 0,
    Grammar:entry(Start, 1, Form),
    yield(Grammar, Form, Length, Yield, _),
    Yield = r(Words, []).

yield(Grammar, Form, 1, r([Word|Rest], Rest), []) :-
    Grammar:word(Word, Form, _).
yield(Grammar, Form, Length, Words, Features) :-
    division(Grammar, Form, Length, Shape, Unification, Other-OtherLength, Trigger-TriggerLength),
    part_yield(Grammar, Other, OtherLength, OtherWords, OtherFeatures),
    part_yield(Grammar, Trigger, TriggerLength, TriggerWords, TriggerFeatures),
    (   Shape == none
    ->  Words = r()
    ;   Grammar:shape(Shape, OtherWords, TriggerWords, Words, _, _)
    ),
    unified(Unification, Grammar, check_size, OtherFeatures, TriggerFeatures, Features).

part_yield(_, none, _, r(), []) :-
    !.
part_yield(Grammar, Form, Length, Words, Features) :-
    yield(Grammar, Form, Length, Words, Features).

has_length(_, none, 0).
has_length(Grammar, Form, 1) :-
    Grammar:word(_, Form, _).
has_length(Grammar, Form, Length) :-
    Form \== none,
    division(Grammar, Form, Length, _, _, _, _).

% A rule for Form, with lengths that its two parts can have if features allow.
division(Grammar, Form, Length, Shape, Unification, Other-OtherLength, Trigger-TriggerLength) :-
    rule_for(Grammar, Form, Length, Shape, Unification, Other-OtherLength, Trigger),
    TriggerLength is Length - OtherLength,
    has_length(Grammar, Other, OtherLength),
    has_length(Grammar, Trigger, TriggerLength).

rule_for(Grammar, Form, 0, none, Unification, Left-0, Right) :-
    Grammar:empty(_, Left, Right, _, Form, Unification).
rule_for(Grammar, Form, Length, Shape, Unification, Empty-0, Trigger) :-
    Length > 0,
    Grammar:unary(Trigger, _, Form, _, Shape, Unification, Empty).
rule_for(Grammar, Form, Length, Shape, Unification, Other-OtherLength, Trigger) :-
    Most is Length - 1,
    Most > 0,
    Grammar:binary(Other, _, _, Key, _, _, Form, _, Shape, Unification),
    Grammar:index_key(Trigger, Key, _, _, _),
    between(1, Most, OtherLength).
