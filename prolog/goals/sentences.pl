:- module(horngram_sentences,
          [ sentence_pattern/2,         % @Sentence, -Pattern
            fill/2                      % ?Sentence, +Found
          ]).
:- set_prolog_flag(generate_debug_info, false).
:- use_module(library(apply), [maplist/3]).
:- use_module(library(error), [must_be/2]).

/** <module> The sentences that goals take, with or without holes
*/

%!  sentence_pattern(@Sentence, -Pattern) is det.
%
%   Pattern is text(Text), term(Term) for a tree grammar, or words(Words, End).
%   Words has atoms and variables, and End is `open` or `closed`.

sentence_pattern(Sentence, Pattern) :-
    (   ( var(Sentence) ; Sentence == [] ; Sentence = [_|_] )
    ->  must_be(list_or_partial_list, Sentence),
        known_words(Sentence, Words, End),
        Pattern = words(Words, End)
    ;   compound(Sentence)
    ->  Pattern = term(Sentence)
    ;   must_be(text, Sentence),
        Pattern = text(Sentence)
    ).

known_words(Open, [], open) :-
    var(Open),
    !.
known_words([], [], closed).
known_words([Given|Later], [Word|Words], End) :-
    (   var(Given)
    ->  true
    ;   atom(Given)
    ->  Word = Given
    ;   must_be(atomic, Given),
        format(atom(Word), "~w", [Given])
    ),
    known_words(Later, Words, End).

%!  fill(?Sentence, +Found) is semidet.
%
%   Binds the holes of Sentence. Its words may be numbers or strings, and stay so.
%   Found is unbound where there was no hole.

fill(Sentence, Found) :-
    (   ( var(Found) ; atom(Sentence) ; string(Sentence) )
    ->  true
    ;   matches(Sentence, Found)
    ).

matches(Part, Found) :-
    (   var(Part)
    ->  Part = Found
    ;   Part == Found
    ->  true
    ;   atomic(Part)
    ->  atomic(Found),
        format(string(Text), "~w", [Part]),
        atom_string(Found, Text)
    ;   compound(Found),
        compound_name_arguments(Part, Name, Parts),
        compound_name_arguments(Found, Name, FoundParts),
        maplist(matches, Parts, FoundParts)
    ).
