:- encoding(utf8).

/* A commutative grammar, written by Horngram. Load it with `swipl FILE`, and
   give Words as a string, or as a list that may have variables or an open tail:

       recognize(?Words)          the grammar accepts the sentence
       item(?Predicate, ?Ranges)  the blocks found in the last sentence

   The grammar comes first, as facts over numbered symbols; the chart parser
   after it says what they mean.
*/

:- dynamic last_sentence/1, goal/1, nullable/0, regular/0, words/2, join/3,
           seal/2, union/3, choice/3, open_symbol/1, holds/3, shown/2, sentences_are_terms/0,
           monotone/0, takes_open_ends/0.

recognize(Words) :- context_module(Here), grammar_recognize(Here, Words).
item(Predicate, Ranges) :- context_module(Here), grammar_item(Here, Predicate, Ranges).

longest(inf).

% If the collector's thread is busy as swipl halts, output that ends in no newline is lost.
:- at_halt(set_prolog_gc_thread(false)).
