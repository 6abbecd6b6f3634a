:- encoding(utf8).

/* A grammar as tabled Horn clauses, written by Horngram. Load it with
   `swipl FILE`, or into a module with load_files(Module:File, []). Words is a
   string, or a list that may have variables or an open tail:

       recognize(?Words)          the grammar accepts the sentence
       count(?Words, -Count)      its number of parses, or inf
       parse(?Words, -Tree)       each parse tree in turn
       derives(?Category, ?Features, ?Parts)
                                  with a dict, and Words for each argument
       category(?Category, ?Features)//
                                  the same as a nonterminal, for phrase/2
       item(?Predicate, ?Ranges)  what was proved of the last sentence

   The grammar is the clauses of derives/2. derives(A(Start-End, ...), Features)
   says that A holds of those ranges of the sentence, whose positions count from
   0, and holds/2 asks the same through a table. one_of/2 gives a variable its
   alternatives. The rest of the file is the libraries that the grammar uses.
*/

:- dynamic label/2, step_label/2, last_sentence/1, sentences_are_terms/0, callable_category/4,
           vocabulary/1, monotone/0, takes_open_ends/0, deciding/3, passes_down/0,
           may_build_up/0, unbounded/0, has_constraints/0.

recognize(Words) :- context_module(Here), grammar_recognize(Here, Words).
count(Words, Count) :- context_module(Here), grammar_count(Here, Words, Count).
parse(Words, Tree) :- context_module(Here), grammar_parse(Here, Words, Tree).
item(Predicate, Ranges) :- context_module(Here), grammar_item(Here, Predicate, Ranges).
derives(Category, Features, Parts) :-
    context_module(Here),
    grammar_derives(Here, Category, Features, Parts).
category(Category, Features, Words, Rest) :-
    context_module(Here),
    grammar_category(Here, Category, Features, Words, Rest).

horngram_alternatives:attr_unify_hook(Atoms, Other) :- attr_unify_hook(Atoms, Other).

% If the collector's thread is busy as swipl halts, output that ends in no newline is lost.
:- at_halt(set_prolog_gc_thread(false)).
