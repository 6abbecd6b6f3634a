:- encoding(utf8).

/* A grammar as tabled Horn clauses, written by Horngram. Load it with
   `swipl FILE`, or into a module with load_files(Module:File, []). Words is a
   string, or a list that may have variables or an open tail:

       recognize(?Words)          the grammar accepts the sentence
       count(?Words, -Count)      its number of parses, or inf
       parse(?Words, -Tree)       each parse tree in turn
       derives(?Category, ?Features, ?Parts)
                                  with a dict, and Words for each argument
       item(?Predicate, ?Ranges)  what was proved of the last sentence

   The grammar comes first. derives(A(Start-End, ...)) says that A holds of
   those ranges of the sentence, whose positions count from 0. Features are a
   last argument. In one_of(0, ..., 1), a
   disjunction, each excluded atom ties two neighbouring arguments together.
   After the grammar come the libraries that it uses.
*/

:- table derives/1.
:- dynamic label/2, step_label/2, last_sentence/1, sentences_are_terms/0, category/4,
           alternatives/2, structure/3, vocabulary/1, monotone/0, own_code/2, code_module/1.

recognize(Words) :- context_module(Here), grammar_recognize(Here, Words).
count(Words, Count) :- context_module(Here), grammar_count(Here, Words, Count).
parse(Words, Tree) :- context_module(Here), grammar_parse(Here, Words, Tree).
item(Predicate, Ranges) :- context_module(Here), grammar_item(Here, Predicate, Ranges).
derives(Category, Features, Parts) :-
    context_module(Here),
    grammar_derives(Here, Category, Features, Parts).

% If the collector's thread is busy as swipl halts, output that ends in no newline is lost.
:- at_halt(set_prolog_gc_thread(false)).
