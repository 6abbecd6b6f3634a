:- module(horngram_dcg_closures,
          [ closure_rules/2             % +Rules, -Added
          ]).
:- use_module(library(apply), [maplist/3, maplist/4]).
:- use_module(library(lists), [append/3, member/2, nth1/3, same_length/2, select/3]).
:- use_module(library(solution_sequences), [distinct/2]).
:- use_module(dcg_rules).
:- use_module(dcg_statements).

/** <module> Finds what the closure of call//N can be, where it is an argument

In `many(P) --> call(P), many(P)` the call is one of the nonterminal closure(Offset).
That gets a rule for each closure that the file passes down to P.
*/

%!  closure_rules(+Rules, -Added) is det.
%
%   @throws refused(Offset, Message) if some caller leaves a closure open.

closure_rules(Rules, Added) :-
    all_closures(Rules, [], Found),
    forall(( member(rule(_, Items, _), Rules), member(call(_, closure(Offset), _), Items) ),
           ( memberchk(closure(Offset, _, _), Found) -> true ; unknown(Offset) )),
    without_overlap(Found, Closures),
    maplist(closure_rule, Closures, Added).

% A closure may hold another, as in many(many(noun)), so its rule is a caller too.
all_closures(Written, Known, Closures) :-
    maplist(closure_rule, Known, Added),
    append(Written, Added, Rules),
    findall(Closure, distinct(Closure, closure(Rules, Closure)), Found),
    (   same_length(Known, Found)
    ->  Closures = Found
    ;   all_closures(Written, Found, Closures)
    ).

closure(Rules, closure(Offset, Count, Term)) :-
    member(rule(Head, Items, _), Rules),
    member(call(Offset, closure(Offset), [Variable|Given]), Items),
    length(Given, Count),
    passed(Variable, Head, Rules, Offset, [], Term).

% A call that fitted two rules would count twice.
without_overlap(Closures, Apart) :-
    (   select(First, Closures, Others),
        select(Second, Others, Rest),
        \+ First \= Second
    ->  generalized(First, Second, General),
        without_overlap([General|Rest], Apart)
    ;   Apart = Closures
    ).

generalized(First, Second, General) :-
    (   atomic(First),
        First == Second
    ->  General = First
    ;   compound(First),
        compound(Second),
        compound_name_arguments(First, Name, Firsts),
        compound_name_arguments(Second, Name, Seconds)
    ->  maplist(generalized, Firsts, Seconds, Generals),
        compound_name_arguments(General, Name, Generals)
    ;   true
    ).

closure_rule(closure(Offset, Count, Term), rule(Head, [Call], []-[])) :-
    length(Arguments, Count),
    Head = call(Offset, closure(Offset), [Term|Arguments]),
    (   closure_call(Term, Arguments, Offset, Call)
    ->  true
    ;   unknown(Offset)
    ).

% Seen has the arguments whose callers are being looked at.
passed(Term, call(_, Name, Parameters), Rules, Offset, Seen, Closure) :-
    length(Parameters, Arity),
    (   nonvar(Term)
    ->  Closure = Term
    ;   nth1(Place, Parameters, Parameter),
        Parameter == Term,
        \+ is_start(Rules, Name, Arity)
    ->  \+ memberchk(Name/Arity/Place, Seen),
        length(Arguments, Arity),
        member(Rule, Rules),
        Rule = rule(_, Calls, _),
        \+ \+ memberchk(call(_, Name, Arguments), Calls),
        copy_term(Rule, rule(Caller, Items, _)),
        member(call(_, Name, Arguments), Items),
        nth1(Place, Arguments, Argument),
        passed(Argument, Caller, Rules, Offset, [Name/Arity/Place|Seen], Closure)
    ;   unknown(Offset)
    ).

is_start([rule(call(_, Name, Parameters), _, _)|_], Name, Arity) :-
    length(Parameters, Arity).

unknown(Offset) :-
    refuse(Offset, "the closure of call//N must be a nonterminal, written here or by each caller", []).
