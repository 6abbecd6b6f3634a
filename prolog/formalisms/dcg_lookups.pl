:- module(horngram_dcg_lookups,
          [ unfolded_rules/3            % +Terms, +Rules, -Unfolded
          ]).
:- use_module(library(apply), [exclude/3, maplist/2, maplist/3]).
:- use_module(library(lists), [append/2, append/3, member/2]).
:- use_module(library(occurs), [sub_term/2]).
:- use_module(library(solution_sequences), [distinct/2, limit/2]).

/** <module> Replaces the goals that only unify or look facts up by their answers

`n --> [W], {noun(W)}` becomes a rule for each noun. The grammar then has a known
vocabulary, and so holes, next words and generation. No goal is called: the file's
clauses are interpreted, and the attempt ends at any goal that they do not define.
*/

:- thread_local file_clause/2, may_change/1.

%!  unfolded_rules(+Terms, +Rules, -Unfolded) is det.
%
%   Terms are the file's other statements. Unfolding binds variables earlier, which a
%   goal such as var/1 could tell. So if any goal stays, so do those after a call.

unfolded_rules(Terms, Rules, Unfolded) :-
    length(Terms, Count),
    Most is Count + 1000,
    setup_call_cleanup(
        maplist(note, Terms),
        (   maplist(instances(Most), Rules, Groups)
        ->  true
        ;   maplist(safe_instances(Most), Rules, Groups)
        ),
        ( retractall(file_clause(_, _)), retractall(may_change(_)) )),
    append(Groups, Unfolded).

note(Term) :-
    (   ( Term = (:- Directive) ; Term = (?- Directive) )
    ->  forall(declared(Directive, Name), assertz(may_change(Name)))
    ;   Term = (Head :- Body)
    ->  assertz(file_clause(Head, Body))
    ;   assertz(file_clause(Term, true))
    ).

% Whatever a directive names may be dynamic, multifile or tabled with modes.
declared(Directive, Name) :-
    \+ memberchk(Directive, [module(_, _), discontiguous(_)]),
    sub_term(Term, Directive),
    callable(Term),
    functor(Term, Name, _, _).

safe_instances(Most, Rule, Instances) :-
    Rule = rule(_, Items, _),
    (   \+ ( append(_, [call(_, _, _)|Later], Items), memberchk(goal(_, _), Later) ),
        instances(Most, Rule, Instances)
    ->  true
    ;   Instances = [Rule]
    ).

instances(Most, Rule, Instances) :-
    Rule = rule(Head, Items, Names),
    (   memberchk(goal(_, _), Items)
    ->  exclude(is_goal, Items, Others),
        Instance = rule(Head, Others, Names),
        Effort is 1000 * Most,
        Search = findall(Instance, limit(Most, distinct(Head-Others, answer(Items))), Instances),
        catch(call_with_inference_limit(Search, Effort, Outcome), not_a_lookup, fail),
        Outcome \== inference_limit_exceeded,
        \+ length(Instances, Most)
    ;   Instances = [Rule]
    ).

is_goal(goal(_, _)).

answer([]).
answer([Item|Items]) :-
    (   Item = goal(_, Goal)
    ->  solve(Goal, 8)
    ;   true
    ),
    answer(Items).

solve(Goal, Depth) :-
    (   ( \+ callable(Goal) ; Depth < 0 )
    ->  throw(not_a_lookup)
    ;   Goal == true
    ->  true
    ;   Goal = (First, Second)
    ->  solve(First, Depth),
        solve(Second, Depth)
    ;   Goal = (First ; Second)
    ->  ( solve(First, Depth) ; solve(Second, Depth) )
    ;   Goal = (Left = Right)
    ->  unify_with_occurs_check(Left, Right)
    ;   is_fixed(Goal)
    ->  file_clause(Goal, Body),
        acyclic_term(Goal),
        Deeper is Depth - 1,
        solve(Body, Deeper)
    ;   Goal = member(Member, List),
        is_list(List)
    ->  member(Each, List),
        unify_with_occurs_check(Member, Each)
    ;   throw(not_a_lookup)
    ).

is_fixed(Goal) :-
    functor(Goal, Name, Arity, Type),
    functor(Any, Name, Arity, Type),
    \+ may_change(Name),
    \+ \+ file_clause(Any, _).
