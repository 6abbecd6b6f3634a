:- module(horngram_goals,
          [ recognize/1,                % :Words
            count/2,                    % :Words, -Count
            parse/2,                    % :Words, ?Tree
            parse/3,                    % :Words, ?Tree, -Info
            derives/3,                  % :Category, ?Features, ?Parts
            category//2,                % :Category, ?Features
            constituent/3,              % :Words, ?Label, ?Ranges
            item/2,                     % :Predicate, ?Ranges
            next_word/3,                % :Prefix, ?Word, -Probability
            probability/2,              % :Words, -Probability
            sample/1,                   % :Words
            order/2,                    % :Bag, ?Words
            translate/4,                % :From, +Words, +To, -Result
            realize/2,                  % :Semantics, -Words
            corresponds/2,              % :Words, ?Arcs
            transitions/3,              % :Words, ?Arcs, -Run
            load_grammar/1,             % :File
            load_grammar/2,             % +File, +Module
            rules/1,                    % :Category
            why/1,                      % :Words
            trace_parse/1               % :Words
          ]).
:- set_prolog_flag(generate_debug_info, false).     % The debugger shows each goal as one step.
:- use_module(library(apply), [maplist/3]).
:- use_module(library(error), [must_be/2]).
:- use_module(library(lists), [append/3]).
:- use_module(library(solution_sequences), [distinct/2]).
:- use_module('../common/alternatives').
:- use_module(arguments).
:- use_module(client).
:- use_module(nonterminals).
:- use_module(sentences).

/** <module> The goals that users ask of a grammar

Each is answered by the same Python as the API, which in turn has Prolog or clingo
deduce. So a grammar's tables are out of the reach of the user's clauses. The
grammar is the one that was loaded into the caller's module, or into a module that
it inherits from. help/1 prints the comments below.
*/

:- meta_predicate
    recognize(:), count(:, -), parse(:, -), parse(:, -, -), derives(:, ?, ?),
    category(:, ?, ?, ?), constituent(:, ?, ?), item(:, ?), translate(:, +, +, -),
    realize(:, -), corresponds(:, ?), transitions(:, ?, -), load_grammar(:), rules(:),
    why(:), trace_parse(:), next_word(:, ?, -), probability(:, -), sample(:),
    order(:, ?).

%!  recognize(?Words) is nondet.
%
%   Words is a sentence.
%   Each comes once, and the shortest first if the length is open. It is semidet
%   if Words is ground.

recognize(Module:Words) :-
    about(Module:Words, recognize, [], []).

%!  count(?Words, -N) is nondet.
%
%   It has N parses.
%   N may be `inf`. It is det if Words is ground, and N is 0 for a rejection.

count(Module:Words, Count) :-
    unless_open(count, Count),
    about(Module:Words, count, [], [Count]).

%!  parse(?Words, ?Tree) is nondet.
%
%   Each tree in turn, the best first.
%   A Tree that is bound, wholly or in part, gives its words. For a TAG it is the
%   derivation tree. In a discontinuous tree a leaf is Position=Word.

parse(Module:Words, Tree) :-
    tree_pattern(Tree, Pattern),
    about(Module:Words, parse, [Pattern], [Tree]).

%!  parse(?Words, ?Tree, -Info) is nondet.
%
%   The same, with a dict of all else about it.
%   Tree is Python's tree. Info has the keys of --format json, such as features
%   and logprob.

parse(Module:Words, Tree, Info) :-
    tree_pattern(Tree, Pattern),
    unless_open(parse_info, Info),
    about(Module:Words, described, [Pattern], [Tree, Info]).

%!  constituent(+Words, ?Label, ?Ranges) is nondet.
%
%   What is in some parse.
%   Ranges is a list of Start-End, which count from 0.

constituent(Module:Words, Label, Ranges) :-
    unless_open(atom, Label),
    unless_open(list(pair(integer, integer)), Ranges),
    about(Module:Words, constituent, [], [Label, Ranges]).

%!  next_word(+Prefix, ?Word, -Probability) is nondet.
%
%   Some sentence goes on with Word.
%   The most probable comes first, and '' says that the sentence may end here.
%   Probability is given the prefix, and stays unbound without weights.

next_word(Module:Prefix, Word, Probability) :-
    ground_pattern(Prefix, Pattern),
    unless_open(atomic, Word),
    unless_open(number, Probability),
    (   var(Word)
    ->  answer(Module, next_word, [Pattern], [Word, Probability])
    ;   format(atom(Wanted), "~w", [Word]),
        once(answer(Module, next_word, [Pattern], [Wanted, Probability]))
    ).

%!  probability(+Words, -P) is det.
%
%   The sum of the weights of its parses.
%   P is 0.0 for a rejection. The grammar must have weights.

probability(Module:Words, Probability) :-
    ground_pattern(Words, Pattern),
    unless_open(number, Probability),
    answer(Module, probability, [Pattern], [Probability]).

%!  sample(?Words) is semidet.
%
%   One sentence, drawn by weight.
%   It is drawn from those that fit Words, and fails if none does. set_random/1
%   makes it repeatable.

sample(Module:Words) :-
    Seed is random(1 << 62),
    about(Module:Words, sample, [Seed], []).

%!  order(+Bag, ?Words) is nondet.
%
%   Words is a sentence of just the words in Bag.
%   Each comes once.

order(Module:Bag, Words) :-
    ground_pattern(Bag, Pattern),
    unless_open(list(atomic), Words),
    answer(Module, order, [Pattern], [Words]).

%!  translate(+From, +Words, +To, -Result) is nondet.
%
%   From one linearization to another.
%   Result is a list of words, or the text of a term. For logical grammars and ACGs.

translate(Module:From, Words, To, Result) :-
    must_be(atom, From),
    must_be(atom, To),
    unless_open(text_or_words, Result),
    about(Module:Words, translate, [From, To], [Result]).

about(Module:Words, Question, Arguments, Answer) :-
    sentence_pattern(Words, Pattern),
    answer(Module, Question, [Pattern|Arguments], [Found|Answer]),
    fill(Words, Found).

%!  derives(?Category, ?Features, ?Parts) is nondet.
%
%   A category derives these lists of words.
%   Parts has a list for each argument, as in derives('NP', _{num:pl}, [Words]).

derives(Module:Category, Features, Parts) :-
    unless_open(atom, Category),
    unless_open(dict, Features),
    (   var(Parts)
    ->  true
    ;   must_be(list, Parts),
        maplist(sentence_pattern, Parts, Patterns)
    ),
    term_variables(Features, Variables),
    length(Variables, Count),
    portable(Features, Given),
    answer(Module, derives, [Category, [Given, Count], Patterns], [Category, Frozen, Found]),
    thawed(Frozen, Values),
    Variables = Values,
    maplist(fill, Parts, Found).

%!  category(?Category, ?Features)// is nondet.
%
%   A category as a DCG nonterminal.
%   Use it in phrase/2, or in DCG rules of your own.

category(Category, Features, Words, Rest) :-
    must_be(list_or_partial_list, Words),
    must_be(list_or_partial_list, Rest),
    division(Words, Own, Rest, Joining),
    derives(Category, Features, [Own]),
    call(Joining).

% Own takes some of the words that are there; or all of them and then more, which derives/3 finds.
division(Words, [], Words, true) :-
    nonvar(Words).
division(Words, Own, Rest, Joining) :-
    (   var(Words)
    ->  Joining = append(Own, Rest, Words)
    ;   Words = [Word|Later],
        Own = [Word|More],
        division(Later, More, Rest, Joining)
    ).

%!  item(?Predicate, ?Ranges) is nondet.
%
%   What the last sentence's chart holds.
%   This includes what is in no parse.

item(Module:Predicate, Ranges) :-
    unless_open(atom, Predicate),
    unless_open(list(pair(integer, integer)), Ranges),
    answer(Module, item, [], [Predicate, Ranges]).

%!  realize(+Semantics, -Words) is nondet.
%
%   The sentences of a flat semantics.
%   Semantics is a text, or a list of literals such as [rex(x), sleep(e, x)]. For TAGs.

realize(Module:Semantics, Words) :-
    (   is_list(Semantics)
    ->  must_be(ground, Semantics),
        Given = Semantics
    ;   must_be(text, Semantics),
        atom_string(Given, Semantics)
    ),
    unless_open(list(atomic), Words),
    answer(Module, realize, [Given], [Words]).

%!  transitions(?Words, ?Arcs, -Run) is nondet.
%
%   A dependency tree, with the automaton's run.
%   Run has push, link, pop and accept.

transitions(Module:Words, Arcs, Run) :-
    unless_open(list(atomic), Words),
    unless_open(list(pair(integer, atom)), Arcs),
    unless_open(list(callable), Run),
    answer(Module, transitions, [Words, Arcs], [Words, Arcs, Run]).

%!  corresponds(?Words, ?Arcs) is nondet.
%
%   A dependency tree in this order.
%   Arcs has Head-Relation for each word, as in CoNLL-U.

corresponds(Module:Words, Arcs) :-
    distinct(Words-Arcs, transitions(Module:Words, Arcs, _)).

%!  load_grammar(+File) is det.
%
%   Changes to another grammar.
%   File may be the name of a bundled grammar.

load_grammar(Module:File) :-
    load_grammar(File, Module).

%!  load_grammar(+File, +Module) is det.
%
%   Loads one more, for Module:parse(Words, T).
%   All of these goals then work in Module.

load_grammar(File, Module) :-
    must_be(text, File),
    must_be(atom, Module),
    module_property(horngram_goals, file(Goals)),
    use_module(Module:Goals),
    once(answer(Module, load, [File], _)),
    offer_dcg(Module).

%!  rules(?Category) is det.
%
%   Lists its rules as they were written.
%   With an unbound Category it lists them all.

rules(Module:Category) :-
    unless_open(atom, Category),
    print_lines(Module, rules, Category).

%!  why(+Words) is det.
%
%   Explains a rejection.
%   It prints what `horngram parse` would say.

why(Module:Words) :-
    ground_pattern(Words, Pattern),
    print_lines(Module, why, Pattern).

%!  trace_parse(+Words) is semidet.
%
%   Shows the calls and exits of categories.
%   It follows the best parse. For a rejection it shows the largest pieces, and fails.

trace_parse(Module:Words) :-
    ground_pattern(Words, Pattern),
    print_lines(Module, trace, Pattern),
    recognize(Module:Words).

print_lines(Module, Question, Argument) :-
    forall(answer(Module, Question, [Argument], [Line]), writeln(Line)).

ground_pattern(Words, Pattern) :-
    must_be(ground, Words),
    sentence_pattern(Words, Pattern).

:- multifile prolog:make_hook/2.

% This fails, so that the other hooks run as well.
prolog:make_hook(before, _) :-
    is_connected,
    forall(answer(user, make, [], [File]),
           ( renew_dcgs, print_message(informational, horngram(reloaded(File))) )),
    fail.

:- multifile prolog:message//1.

prolog:message(horngram(reloaded(File))) -->
    [ '~w reloaded'-[File] ].
