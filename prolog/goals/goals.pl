:- module(horngram_goals,
          [ recognize/1,                % :Words
            count/2,                    % :Words, -Count
            parse/2,                    % :Words, -Tree
            parse/3,                    % :Words, -Tree, -Info
            derives/3,                  % :Category, ?Features, ?Parts
            category//2,                % :Category, ?Features
            constituent/3,              % :Words, ?Label, ?Ranges
            item/2,                     % :Predicate, ?Ranges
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
:- use_module(client).
:- use_module(sentences).

/** <module> The goals that users ask of a grammar; help.pl says what each does

Each is answered by the same Python as the API, which in turn has Prolog or clingo
deduce. So a grammar's tables are out of the reach of the user's clauses. The
grammar is the one that was loaded into the caller's module, or into a module that
it inherits from.
*/

:- meta_predicate
    recognize(:), count(:, -), parse(:, -), parse(:, -, -), derives(:, ?, ?),
    category(:, ?, ?, ?), constituent(:, ?, ?), item(:, ?), translate(:, +, +, -),
    realize(:, -), corresponds(:, ?), transitions(:, ?, -), load_grammar(:), rules(:),
    why(:), trace_parse(:).

recognize(Module:Words) :-
    about(Module:Words, recognize, [], []).

count(Module:Words, Count) :-
    about(Module:Words, count, [], [Count]).

parse(Module:Words, Tree) :-
    about(Module:Words, parse, [], [Tree]).

parse(Module:Words, Tree, Info) :-
    about(Module:Words, described, [], [Tree, Info]).

constituent(Module:Words, Label, Ranges) :-
    about(Module:Words, constituent, [], [Label, Ranges]).

translate(Module:From, Words, To, Result) :-
    must_be(atom, From),
    must_be(atom, To),
    about(Module:Words, translate, [From, To], [Result]).

about(Module:Words, Question, Arguments, Answer) :-
    sentence_pattern(Words, Pattern),
    answer(Module, Question, [Pattern|Arguments], [Found|Answer]),
    fill(Words, Found).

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

category(Category, Features, Words, Rest) :-
    must_be(list_or_partial_list, Words),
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

item(Module:Predicate, Ranges) :-
    answer(Module, item, [], [Predicate, Ranges]).

realize(Module:Semantics, Words) :-
    (   is_list(Semantics)
    ->  must_be(ground, Semantics),
        Given = Semantics
    ;   must_be(text, Semantics),
        atom_string(Given, Semantics)
    ),
    answer(Module, realize, [Given], [Words]).

transitions(Module:Words, Arcs, Run) :-
    must_be(list_or_partial_list, Words),
    answer(Module, transitions, [Words, Arcs], [Words, Arcs, Run]).

corresponds(Module:Words, Arcs) :-
    distinct(Words-Arcs, transitions(Module:Words, Arcs, _)).

load_grammar(Module:File) :-
    load_grammar(File, Module).

load_grammar(File, Module) :-
    must_be(text, File),
    must_be(atom, Module),
    once(answer(Module, load, [File], _)),
    module_property(horngram_goals, file(Own)),
    use_module(Module:Own).

rules(Module:Category) :-
    unless_open(atom, Category),
    print_lines(Module, rules, Category).

why(Module:Words) :-
    must_be(ground, Words),
    sentence_pattern(Words, Pattern),
    print_lines(Module, why, Pattern).

trace_parse(Module:Words) :-
    must_be(ground, Words),
    sentence_pattern(Words, Pattern),
    print_lines(Module, trace, Pattern),
    recognize(Module:Words).

print_lines(Module, Question, Argument) :-
    forall(answer(Module, Question, [Argument], [Line]), writeln(Line)).

unless_open(Type, Term) :-
    (   var(Term)
    ->  true
    ;   must_be(Type, Term)
    ).

:- multifile prolog:make_hook/2.

% This fails, so that the other hooks run as well.
prolog:make_hook(before, _) :-
    is_connected,
    forall(answer(user, make, [], [File]), print_message(informational, horngram(reloaded(File)))),
    fail.

:- multifile prolog:message//1.

prolog:message(horngram(reloaded(File))) -->
    [ '~w reloaded'-[File] ].
