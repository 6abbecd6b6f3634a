:- module(horngram_holes,
          [ filled/4                    % +Grammar, ?Sentences, -Parts, :Test
          ]).
:- use_module(library(apply), [exclude/3, foldl/4, maplist/3]).
:- use_module(library(error), [must_be/2]).
:- use_module(library(lists), [append/3, member/2]).

/** <module> Sentences with holes, in an exported program

A grammar has its words in vocabulary/1, and in longest/1 the most words that a
category derives, or inf. If it is `monotone`, an unbound word can stand for any
while it is parsed, and a test that fails even so spares trying them all. If it
`takes_open_ends`, so can any(words) stand for the rest of a sentence.
*/

:- meta_predicate filled(+, ?, -, 0).

%!  filled(+Grammar, ?Sentences, -Parts, :Test) is nondet.
%
%   Parts has the words of each of Sentences, as atoms. Holes are filled in each
%   way that passes Test, the shortest first. Without holes, Test is not run.

filled(Grammar, Sentences, Parts, Test) :-
    (   ground(Sentences)
    ->  (   Grammar:sentences_are_terms
        ->  maplist(sentence_symbols, Sentences, Parts)
        ;   maplist(sentence_words, Sentences, Parts)
        )
    ;   Grammar:vocabulary(Vocabulary),
        \+ Grammar:sentences_are_terms
    ->  maplist(known_words, Sentences, Parts),
        exclude(is_list, Parts, Open),
        closed_lists(Open, Grammar, Test),
        term_variables(Parts, Holes),
        fill_holes(Holes, Grammar, Vocabulary, Test)
    ;   must_be(ground, Sentences)
    ).

known_words(Sentence, Words) :-
    (   var(Sentence)
    ->  Words = Sentence
    ;   Sentence = [Given|Later]
    ->  (   var(Given)
        ->  Word = Given
        ;   word_atom(Given, Word)
        ),
        Words = [Word|Rest],
        must_be(list_or_partial_list, Later),
        known_words(Later, Rest)
    ;   sentence_words(Sentence, Words)
    ).

closed_lists([], _, _) :-
    !.
closed_lists(Lists, Grammar, Test) :-
    Grammar:longest(Longest),
    maplist(open_tail, Lists, Tails),
    term_variables(Tails, Open),
    between(0, Longest, Total),
    (   Grammar:takes_open_ends,
        \+ ( foldl(take_at_least, Open, Total, 0), call(Test) )
    ->  !,
        fail
    ;   foldl(take_length, Open, Total, 0)
    ).

open_tail(List, Tail) :-
    (   var(List)
    ->  Tail = List
    ;   List = [_|Rest],
        open_tail(Rest, Tail)
    ).

take_at_least(List, Total, Left) :-
    take_length(Words, Total, Left),
    append(Words, [any(words)], List).

take_length(List, Total, Left) :-
    between(0, Total, Length),
    length(List, Length),
    Left is Total - Length.

fill_holes([], _, _, Test) :-
    \+ \+ Test.
fill_holes([Hole|Holes], Grammar, Vocabulary, Test) :-
    (   Grammar:monotone
    ->  \+ \+ Test
    ;   true
    ),
    member(Hole, Vocabulary),
    fill_holes(Holes, Grammar, Vocabulary, Test).

%!  sentence_words(+Sentence, -Words:list(atom)) is det.
%
%   Sentence is a list of words, or a text to split at white space.

sentence_words(Sentence, Words) :-
    (   is_list(Sentence)
    ->  Parts = Sentence
    ;   must_be(text, Sentence),
        split_string(Sentence, " \t\r\n\u00a0", "", Split),
        exclude(==(""), Split, Parts)
    ),
    maplist(word_atom, Parts, Words).

% A tree grammar's sentence is a term or its text; its words are Name/Arity.
sentence_symbols(Sentence, Words) :-
    (   string(Sentence)
    ->  term_string(Term, Sentence, [var_prefix(true)])
    ;   must_be(ground, Sentence),
        Term = Sentence
    ),
    phrase(symbols(Term), Words).

symbols(Term) -->
    { (   compound(Term)
      ->  compound_name_arguments(Term, Name, Arguments)
      ;   Name = Term,
          Arguments = []
      ),
      length(Arguments, Arity),
      format(atom(Word), "~w/~d", [Name, Arity])
    },
    [Word],
    foldl(symbols, Arguments).

word_atom(Part, Word) :-
    must_be(atomic, Part),
    format(atom(Word), "~w", [Part]).
