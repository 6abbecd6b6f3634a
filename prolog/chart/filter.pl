:- module(horngram_filter,
          [ sentence_classes/4,         % +Grammar, +Words, +Filter, -Classes
            word_bits/3,                % +Grammar, +Class, -Bits
            may_be_useful/5             % +Grammar, +Form, +Ranges, +Classes, +Waiting
          ]).
:- set_prolog_flag(optimise, true).

/** <module> Drops the items that can be in no parse

Both tests are necessary conditions, so they never change an answer.

The first looks at the words next to an item. Words that behave alike share a
Class, and sets of classes are numbered.

  - class(Class, Bits): bit N is set if set N holds Class. Class 0 is the border
    of the sentence, and `any` is in every set.
  - surroundings(Form, Gap, Corner, Sets): the sets before and after each
    component. Gap is the least distance between components.

The second is left-corner prediction: an item must begin something that an
earlier item waits for. Without it, a left-recursive list would start again at
each of its members. Corner is the form's bit, or -1 if it may begin anywhere,
and index.pl keeps the bits that are wanted at each position.
*/

%!  sentence_classes(+Grammar, +Words, +Filter, -Classes) is det.
%
%   Argument P of Classes has the Bits of the word before position P.

sentence_classes(Grammar, Words, Filter, Classes) :-
    class_bits(Filter, Grammar, 0, Border),
    words_bits(Words, Grammar, Filter, Border, Bits),
    Classes =.. [classes, Border|Bits].

words_bits([], _, _, Border, [Border]).
words_bits([Word|Words], Grammar, Filter, Border, [Bits|Rest]) :-
    (   Grammar:word(Word, _, Class)
    ->  true
    ;   Class = any
    ),
    class_bits(Filter, Grammar, Class, Bits),
    words_bits(Words, Grammar, Filter, Border, Rest).

class_bits(filtered, Grammar, Class, Bits) :-
    word_bits(Grammar, Class, Bits).
class_bits(unfiltered, Grammar, _, Bits) :-
    word_bits(Grammar, any, Bits).

%!  word_bits(+Grammar, +Class, -Bits) is det.

word_bits(Grammar, Class, Bits) :-
    Grammar:class(Class, Bits),
    !.

%!  may_be_useful(+Grammar, +Form, +Ranges, +Classes, +Waiting) is semidet.

may_be_useful(Grammar, Form, Ranges, Classes, Waiting) :-
    Grammar:surroundings(Form, Gap, Corner, Sets),
    arg(1, Ranges, Start),
    arg(Start, Waiting, Here),
    Here = at(_, _, Wanted),
    (   Wanted == all
    ->  true
    ;   Corner < 0
    ->  true
    ;   getbit(Wanted, Corner) =:= 1
    ),
    surrounded(Sets, 1, Ranges, Gap, Classes).

surrounded([Before, After|Sets], Boundary, Ranges, Gap, Classes) :-
    arg(Boundary, Ranges, Start),
    arg(Start, Classes, Previous),
    getbit(Previous, Before) =:= 1,
    EndBoundary is Boundary + 1,
    arg(EndBoundary, Ranges, End),
    Following is End + 1,
    arg(Following, Classes, Next),
    getbit(Next, After) =:= 1,
    (   Sets == []
    ->  true
    ;   NextBoundary is Boundary + 2,
        arg(NextBoundary, Ranges, NextStart),
        End + Gap =< NextStart,
        surrounded(Sets, NextBoundary, Ranges, Gap, Classes)
    ).
