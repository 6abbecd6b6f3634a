:- module(horngram_dcg, []).
:- use_module(library(apply),
              [convlist/3, exclude/3, foldl/4, foldl/5, include/3, maplist/2, maplist/3, partition/4]).
:- use_module(library(lists), [append/3, member/2, min_list/2]).
:- use_module(library(occurs), [contains_var/2, occurrences_of_var/3, sub_term/2]).
:- use_module(library(ordsets), [ord_memberchk/2]).
:- use_module(library(prolog_code), [comma_list/2]).
:- use_module('../bridge/tokens').
:- use_module('../common/alternatives').
:- use_module(dcg_closures).
:- use_module(dcg_lookups).
:- use_module(dcg_rules).
:- use_module(dcg_statements).

/** <module> Reads a file of DCG rules for Python, which lowers them to the core
*/

:- public read_dcg/3.

%!  read_dcg(+MayRun, +Input, -Tokens) is det.
%
%   Input holds the file's text as an atom. Tokens stand for refused(Offset, Message),
%   for code(Offset) if the file is a program and MayRun is `false`, or for
%   dcg(Heads, Rules, Repeats, Quotes, Program, RuleTexts).

read_dcg(MayRun, Input, Tokens) :-
    read_term(Input, Text, []),
    catch(reading(Text, MayRun, Reading), refused(At, Message), Reading = refused(At, Message)),
    terms_tokens([Reading], Tokens).

reading(Text, MayRun, Reading) :-
    statements(Text, Statements, Quotes),
    convlist(written_rule, Statements, Written),
    exclude(is_rule, Statements, Others),
    findall(Name//Arity, ( member(rule(Head, _, _), Written), indicator(Head, Name//Arity) ), All),
    sort(All, Nonterminals),
    maplist(check_statement(Nonterminals), Others),
    without_repeats(Written, Distinct, Repeats),
    findall(Flat, ( member(Rule, Distinct), flat_rule(Rule, Flat) ), Chosen),
    closure_rules(Chosen, Closures),
    append(Chosen, Closures, Flats),
    check_calls(Flats, Nonterminals, Others),
    findall(Offset, code_offset(Others, Flats, Offset), Offsets),
    (   MayRun == false,
        min_list(Offsets, First)
    ->  Reading = code(First)
    ;   maplist(arg(1), Others, Terms),
        unfolded_rules(Terms, Flats, Unfolded),
        maplist(portable_rule, Unfolded, Rules),
        findall([At, Name, Arity],
                ( member(rule(Head, _, _), Flats), arg(1, Head, At), indicator(Head, Name//Arity) ),
                Heads),
        program(Offsets, Statements, Flats, Nonterminals, Program),
        convlist(rule_text, Statements, Texts),
        Reading = dcg(Heads, Rules, Repeats, Quotes, Program, Texts)
    ).

is_rule(statement(Term, _, _, _)) :-
    subsumes_term((_ --> _), Term).

indicator(call(_, Name, Arguments), Name//Arity) :-
    length(Arguments, Arity).

rule_text(Statement, Text) :-
    is_rule(Statement),
    arg(1, Statement, Rule),
    format(atom(Text), "~k", [Rule]).

code_offset(Others, _, Offset) :-
    member(statement(Term, Place, _, _), Others),
    Term \= (:- table(_)),
    offset(Place, Offset).
code_offset(_, Rules, Offset) :-
    member(rule(_, Items, _), Rules),
    member(goal(Offset, _), Items).

check_statement(Nonterminals, statement(Term, Place, _, _)) :-
    (   \+ callable(Term)
    ->  refuse(Place, "this is neither a rule nor a clause", [])
    ;   ( Term = (:- Head) ; clause_head(Term, Head) ),
        functor(Head, Name, Arity, _),
        memberchk(Name/Arity, [if/1, include/1, term_expansion/2, term_expansion/4]),
        ( Term = (:- _) ; Name == term_expansion )
    ->  refuse(Place, "~w/~w decides what the rules are by running code", [Name, Arity])
    ;   Term = (:- table(Specification)),
        tabled(Specification, Moded),
        Moded \= _/_,
        Moded \= _//_,
        as_nonterminal(Moded, Nonterminal),
        ord_memberchk(Nonterminal, Nonterminals)
    ->  refuse(Place, "~q is tabled with modes, which drop parses", [Nonterminal])
    ;   clause_head(Term, Head),
        as_nonterminal(Head, Nonterminal),
        ord_memberchk(Nonterminal, Nonterminals)
    ->  refuse(Place, "this clause is part of ~q; write it with -->", [Nonterminal])
    ;   true
    ).

clause_head(Term, Head) :-
    (   Term = (Head :- _)
    ->  callable(Head)
    ;   Term \= (:- _),
        Head = Term
    ).

as_nonterminal(Head, Name//Arity) :-
    callable(Head),
    functor(Head, Name, Whole, _),
    Arity is Whole - 2.

tabled(Specification, Each) :-
    nonvar(Specification),
    (   Specification = (First, Second)
    ->  ( tabled(First, Each) ; tabled(Second, Each) )
    ;   Specification = (Inner as _)
    ->  tabled(Inner, Each)
    ;   is_list(Specification)
    ->  member(Inner, Specification),
        tabled(Inner, Each)
    ;   Each = Specification
    ).

% A nonterminal without rules is a slip for `check` to find, unless Prolog would know it.
check_calls(Rules, Nonterminals, Others) :-
    (   member(rule(_, Items, _), Rules),
        member(Call, Items),
        indicator(Call, Name//Arity),
        atom(Name),
        \+ ord_memberchk(Name//Arity, Nonterminals),
        member(statement(Term, _, _, _), Others),
        may_define(Term, Name//Arity)
    ->  arg(1, Call, Offset),
        refuse(Offset, "~q has no --> rule in this file, and only those are read", [Name//Arity])
    ;   true
    ).

may_define(Term, Nonterminal) :-
    (   Term = (:- Directive)
    ->  functor(Directive, Name, _, _),
        memberchk(Name, [use_module, ensure_loaded, consult, '[|]'])
    ;   clause_head(Term, Head),
        as_nonterminal(Head, Nonterminal)
    ).

% Repeats has the offsets of a rule and of the earlier one that says the same.
without_repeats(Rules, Distinct, Repeats) :-
    trie_new(Seen),
    foldl(unless_seen(Seen), Rules, Distinct-Repeats, []-[]).

unless_seen(Seen, Rule, Distinct0-Repeats0, Distinct-Repeats) :-
    Rule = rule(Head, Items, _),
    arg(1, Head, Offset),
    maplist(placeless, [Head|Items], Key),
    (   trie_lookup(Seen, Key, Earlier)
    ->  Distinct0 = Distinct,
        Repeats0 = [[Offset, Earlier]|Repeats]
    ;   trie_insert(Seen, Key, Offset),
        Distinct0 = [Rule|Distinct],
        Repeats0 = Repeats
    ).

placeless(Item, Key) :-
    (   Item = choice(_, Branches)
    ->  maplist(maplist(placeless), Branches, Key)
    ;   Item =.. [Kind, _|Parts],
        Key =.. [Kind|Parts]
    ).

% A variable becomes '$var'(Name), and a goal goal(Offset, Canonical, Readable, SharedNames).
portable_rule(Rule, Portable) :-
    copy_term(Rule, rule(Head, Items, Given)),
    term_variables(Head-Items, Variables),
    foldl(variable_name(Given, Head-Items), Variables, Names, 1, _),
    maplist(portable_item([Head|Items], Names), [Head|Items], Parts),
    maplist(mark_variable, Names),
    portable(Parts, Portable).

% `check` warns of a name that occurs once, unless it begins with an underscore.
variable_name(Given-Lone, Rule, Variable, Name=Variable, Number, Next) :-
    Next is Number + 1,
    (   member(Written=Value, Given),
        Value == Variable,
        \+ sub_atom(Written, 0, _, _, '_'),
        ( memberchk(Written, Lone) ; \+ occurrences_of_var(Variable, Rule, 1) )
    ->  Name = Written
    ;   atom_concat('_', Number, Name)
    ).

mark_variable(Name='$var'(Name)).

portable_item(Items, Names, Item, Portable) :-
    (   Item = goal(Offset, Goal)
    ->  exclude(==(Item), Items, Others),
        include(occurs_in(Goal), Names, Mentioned),
        partition(occurs_in(Others), Mentioned, Shared, Local),
        maplist(prefixed('_F_'), Shared, Features),
        maplist(prefixed('_L_'), Local, Locals),
        append(Features, Locals, Written),
        Options = [quoted(true), variable_names(Written), spacing(next_argument)],
        format(atom(Canonical), "~W", [Goal, [ignore_ops(true)|Options]]),
        format(atom(Readable), "~W", [Goal, Options]),
        maplist(arg(1), Shared, SharedNames),
        Portable = goal(Offset, Canonical, Readable, SharedNames)
    ;   arg(1, Item, Offset),
        check_values(Item, Offset),
        Portable = Item
    ).

occurs_in(Term, _=Variable) :-
    contains_var(Variable, Term).

prefixed(Prefix, Name=Variable, Longer=Variable) :-
    atom_concat(Prefix, Name, Longer).

check_values(Terms, Place) :-
    (   sub_term(Term, Terms),
        is_no_value(Term)
    ->  refuse(Place, "~q cannot be an argument or a word", [Term])
    ;   true
    ).

is_no_value(Term) :-
    (   is_dict(Term)
    ->  true
    ;   compound(Term)
    ->  compound_name_arity(Term, Name, _),
        memberchk(Name, ['$var', '$one_of', '$string', '$atom'])
    ;   float(Term)
    ->  float_class(Term, Class),
        memberchk(Class, [nan, infinite])
    ;   number(Term),
        \+ integer(Term)
    ).

% Program is `none`, or the edits [From, To, Text] that leave what goals may call. The rules
% stay in it, tabled, only if its clauses or goals call a nonterminal.
program([], _, _, _, none) :-
    !.
program(_, Statements, Rules, Nonterminals, Edits) :-
    (   calls_nonterminal(Statements, Rules, Nonterminals)
    ->  comma_list(All, Nonterminals),
        format(atom(Opening), ":- table(~k). :- discontiguous(~k). ", [All, All]),
        Edits = [[0, 0, Opening]|Later],
        exclude(is_rule, Statements, Edited)
    ;   Edits = Later,
        Edited = Statements
    ),
    convlist(edit(Nonterminals), Edited, Later).

calls_nonterminal(Statements, Rules, Nonterminals) :-
    (   member(statement((_ :- Code), _, _, _), Statements)
    ;   member(statement((:- Code), _, _, _), Statements)
    ;   member(rule(_, Items, _), Rules),
        member(goal(_, Code), Items)
    ),
    sub_term(Term, Code),
    as_nonterminal(Term, Nonterminal),
    ( memberchk(Nonterminal, [phrase//0, phrase//1]) ; ord_memberchk(Nonterminal, Nonterminals) ),
    !.

edit(Nonterminals, statement(Term, Place, End, _), [Start, End, Text]) :-
    replaced(Term, Nonterminals, Directives),
    offset(Place, Start),
    with_output_to(atom(Text), forall(member(Each, Directives), format(":- ~k. ", [Each]))).

replaced((_ --> _), _, []).
replaced((:- encoding(_)), _, []).
replaced((:- initialization(_, main)), _, []).
replaced((:- module(_, Exports)), _, Operators) :-
    include(subsumes_term(op(_, _, _)), Exports, Operators).
replaced((:- table(Specification)), Nonterminals, Directives) :-
    findall(Each, tabled(Specification, Each), Tabled),
    partition(names_nonterminal(Nonterminals), Tabled, [_|_], Others),
    findall(table(Each), member(Each, Others), Directives).

names_nonterminal(Nonterminals, Indicator) :-
    (   Indicator = Name/Whole,
        integer(Whole)
    ->  Arity is Whole - 2,
        ord_memberchk(Name//Arity, Nonterminals)
    ;   ord_memberchk(Indicator, Nonterminals)
    ).
