:- module(horngram_usefulness, []).
:- use_module(library(lists), [member/2]).
:- use_module(library(terms), [term_subsumer/3]).
:- use_module('../bridge/grammars', [add_clauses/2]).

/** <module> Which rules take part in a complete derivation, features and all

Words play no part here. A rule is

    rule(Step, Head, HeadFeatures, Left, LeftFeatures, Right, RightFeatures)

where a missing part is `none`. Inside facts are the features with which a
category can be derived; outside facts are those that a context can ask of it.
A fact that an earlier one subsumes is of no use, and is not kept.

The `merged` search keeps one fact for each category, which subsumes all that
were found. It always ends, and what it rules out is ruled out for certain.
*/

:- public useful/5.
:- thread_local rule/7, left_of/2, right_of/2, inside/2, outside/2, used/1, cut_off/0.

%!  useful(+Start, +Search, +Inferences, +Input, -Result) is det.
%
%   Search is exact(Depth) or `merged`.
%   Result is [Derivable, Limit, Steps]. Derivable is 1 if Start was derived.
%   Limit is `none`, and then Steps are all that can be used; or it is `depth`
%   or `inferences`, if that limit cut the search short.

useful(Start, Search, Inferences, Input, [Derivable, Limit, Steps]) :-
    setup_call_cleanup(forget, search(Input, Start, Search, Inferences, Derivable, Limit, Steps), forget).

forget :-
    forall(member(Fact, [ rule(_, _, _, _, _, _, _), left_of(_, _), right_of(_, _),
                          inside(_, _), outside(_, _), used(_), cut_off
                        ]),
           retractall(Fact)).

search(Input, Start, Search, Inferences, Derivable, Limit, Steps) :-
    add_clauses(horngram_usefulness, Input),
    forall(rule(Rule, _, _, Left, _, Right, _), index_rule(Rule, Left, Right)),
    call_with_inference_limit(( saturate(inside, [none-[]], Search),
                                saturate(outside, [Start-_], Search)
                              ),
                              Inferences, Outcome),
    (   inside(Start, _)
    ->  Derivable = 1
    ;   Derivable = 0
    ),
    (   Outcome == inference_limit_exceeded
    ->  Limit = inferences
    ;   cut_off
    ->  Limit = depth
    ;   Limit = none
    ),
    findall(Step, used(Step), Steps).

% Prolog makes no index of its own on an argument that is mostly `none`. A rule
% with one part is found through that part.
index_rule(Step, Left, Right) :-
    assertz(left_of(Left, Step)),
    (   Right == none
    ->  true
    ;   assertz(right_of(Right, Step))
    ).

saturate(_, [], _) :-
    !.
saturate(Side, Agenda, Search) :-
    findall(Found,
            ( member(Category-Proposed, Agenda),
              is_new(Side, Category, Proposed, Search, Features),
              consequence(Side, Category, Features, Found),
              \+ subsumed(Side, Found)
            ),
            Next),
    saturate(Side, Next, Search).

is_new(Side, Category, Found, merged, Features) :-
    \+ subsumed(Side, Category-Found),
    Earlier =.. [Side, Category, Known],
    (   Category \== none,
        retract(Earlier)
    ->  term_subsumer(Known, Found, Features)
    ;   Features = Found
    ),
    Fact =.. [Side, Category, Features],
    assertz(Fact).
is_new(Side, Category, Features, exact(Depth), Features) :-
    \+ subsumed(Side, Category-Features),
    (   deeper_than(Depth, Features)
    ->  once(( cut_off ; assertz(cut_off) )),
        fail
    ;   Fact =.. [Side, Category, Features],
        assertz(Fact)
    ).

subsumed(Side, Category-Features) :-
    \+ \+ ( numbervars(Features, 0, _),
            call(Side, Category, Features)
          ).

deeper_than(Depth, Term) :-
    compound(Term),
    (   Depth == 0
    ->  true
    ;   Less is Depth - 1,
        arg(_, Term, Argument),
        deeper_than(Less, Argument)
    ->  true
    ).

consequence(inside, Category, Features, Head-HeadFeatures) :-
    (   left_of(Category, Step),
        rule(Step, Head, HeadFeatures, Category, Features, Other, OtherFeatures)
    ;   right_of(Category, Step),
        rule(Step, Head, HeadFeatures, Other, OtherFeatures, Category, Features)
    ),
    inside(Other, OtherFeatures),
    acyclic_term(Features-OtherFeatures).
consequence(outside, Category, Features, Found) :-
    rule(Step, Category, Features, Left, LeftFeatures, Right, RightFeatures),
    Both = LeftFeatures-RightFeatures,
    \+ \+ ( inside(Left, LeftFeatures),
            inside(Right, RightFeatures),
            acyclic_term(Features-Both)
          ),
    once(( used(Step) ; assertz(used(Step)) )),
    (   Left \== none,
        inside(Right, RightFeatures),
        Found = Left-LeftFeatures
    ;   Right \== none,
        inside(Left, LeftFeatures),
        Found = Right-RightFeatures
    ),
    acyclic_term(Features-Both).
