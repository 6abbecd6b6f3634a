:- module(horngram_ranges,
          [ set_sentence/1,             % +Words
            sentence_length/1,          % ?Length
            word/2,                     % ?Word, ?Range
            position/1,                 % ?Position
            range/1,                    % ?Range
            apart/2,                    % +Range, +Range
            eq/2,                       % ?Range, ?Range
            eqlen/2,                    % ?Range, ?Range
            len/2                       % +Length, ?Range
          ]).

/** <module> The sentence being parsed, and its ranges

A range is Start-End, where positions lie between words and count from 0.
Each predicate here leaves its ranges ground.
*/

:- thread_local
    sentence_length/1,
    word_at/3.

%!  set_sentence(+Words:list(atom)) is det.
%
%   any(words) among them stands for any number of any words, which have no length.

set_sentence(Words) :-
    retractall(word_at(_, _, _)),
    retractall(sentence_length(_)),
    store_words(Words, 0).

store_words([], Length) :-
    assertz(sentence_length(Length)).
store_words([Word|Words], Start) :-
    (   Word == any(words)
    ->  End = Start,
        assertz(word_at(Start, End, _))
    ;   End is Start + 1,
        assertz(word_at(Start, End, Word))
    ),
    store_words(Words, End).

%!  word(?Word, ?Range) is nondet.
%
%   Range holds Word and nothing else.

word(Word, Start-End) :-
    word_at(Start, End, Word).

%!  position(?Position) is nondet.

position(Position) :-
    sentence_length(Length),
    between(0, Length, Position).

%!  range(?Range) is nondet.

range(Start-End) :-
    (   var(End)
    ->  position(Start),
        sentence_length(Length),
        between(Start, Length, End)
    ;   between(0, End, Start)
    ).

%!  apart(+First, +Second) is semidet.
%
%   At least one word lies after First and before Second.

apart(_-End, Start-_) :-
    End < Start.

%!  len(+Length, ?Range) is nondet.

len(Length, Start-End) :-
    (   var(Start),
        nonvar(End)
    ->  Start is End - Length,
        Start >= 0
    ;   position(Start),
        End is Start + Length,
        position(End)
    ).

%!  eqlen(?First, ?Second) is nondet.

eqlen(First, Second) :-
    (   ground(Second)
    ->  same_length_as(Second, First)
    ;   same_length_as(First, Second)
    ).

same_length_as(Start-End, Other) :-
    range(Start-End),
    Length is End - Start,
    len(Length, Other).

%!  eq(?First, ?Second) is nondet.
%
%   The two ranges hold the same words.

eq(Start-End, Other-OtherEnd) :-
    eqlen(Start-End, Other-OtherEnd),
    same_words(Start, End, Other).

same_words(End, End, _) :-
    !.
same_words(Start, End, Other) :-
    word_at(Start, Next, Word),
    word_at(Other, OtherNext, Word),
    same_words(Next, End, OtherNext).
