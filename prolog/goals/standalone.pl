:- encoding(utf8).

/* A grammar as tabled Horn clauses, written by Horngram. Load it with
   `swipl FILE`, and give Words as a list of atoms or as a string:

       recognize(+Words)          the grammar accepts the sentence
       count(+Words, -Count)      its number of parses, or inf
       parse(+Words, -Tree)       each parse tree in turn
       item(?Predicate, ?Ranges)  what was proved of the last sentence

   The grammar comes first. derives(A(Start-End, ...)) says that A holds of
   those ranges of the sentence, whose positions count from 0. Features, where
   they can decide a parse, are a last argument. In one_of(0, ..., 1), a
   disjunction, each excluded atom ties two neighbouring arguments together.
   After the grammar come the libraries that it uses.
*/

:- table derives/1.
:- dynamic label/2, step_label/2, last_sentence/1, sentences_are_terms/0.

recognize(Words) :- grammar_recognize(user, Words).
count(Words, Count) :- grammar_count(user, Words, Count).
parse(Words, Tree) :- grammar_parse(user, Words, Tree).
item(Predicate, Ranges) :- grammar_item(user, Predicate, Ranges).

strategy(user).

% If the collector's thread is busy as swipl halts, output that ends in no newline is lost.
:- at_halt(set_prolog_gc_thread(false)).
