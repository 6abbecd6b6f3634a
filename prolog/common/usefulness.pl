:- module(horngram_usefulness, []).
:- use_module(library(lists), [clumped/2, member/2]).
:- use_module(library(pairs), [pairs_keys/2]).
:- use_module(library(terms), [term_subsumer/3]).
:- use_module('../bridge/grammars', [add_clauses/2]).

/** <module> Which rules take part in a complete derivation, features and all

Words play no part here. A rule is

    rule(Step, Head, HeadFeatures, Left, LeftFeatures, Right, RightFeatures)

where a missing part is `none`. Inside facts are the features with which a
category can be derived; outside facts are those that a context can ask of it.
A fact that an earlier one subsumes is of no use, and is not kept.

One category may have thousands of facts and rules, so both are filed under a key:
the hash of the category's most varied feature, or of all if none stands out. Where
that is not ground, the key is unbound, and matches any.

The `merged` search keeps one fact for each category, which subsumes all that
were found. It always ends, and what it rules out is ruled out for certain.
*/

:- public useful/5.
:- thread_local rule/7, head_of/3, left_of/3, right_of/3, inside/3, outside/3, varied/3,
                used/1, cut_off/0.

%!  useful(+Start, +Search, +Inferences, +Input, -Result) is det.
%
%   Search is exact(Depth) or `merged`.
%   Result is [Derivable, Limit, Steps]. Derivable is 1 if Start was derived.
%   Limit is `none`, and then Steps are all that can be used; or it is `depth`
%   or `inferences`, if that limit cut the search short.

useful(Start, Search, Inferences, Input, [Derivable, Limit, Steps]) :-
    setup_call_cleanup(forget, search(Input, Start, Search, Inferences, Derivable, Limit, Steps), forget).

forget :-
    forall(member(Fact, [ rule(_, _, _, _, _, _, _), head_of(_, _, _), left_of(_, _, _),
                          right_of(_, _, _), inside(_, _, _), outside(_, _, _), varied(_, _, _),
                          used(_), cut_off
                        ]),
           retractall(Fact)).

search(Input, Start, Search, Inferences, Derivable, Limit, Steps) :-
    add_clauses(horngram_usefulness, Input),
    find_varied,
    forall(rule(Step, _, _, _, _, _, _), index_rule(Step)),
    call_with_inference_limit(( saturate(inside, [none-[]], Search),
                                saturate(outside, [Start-_], Search)
                              ),
                              Inferences, Outcome),
    (   inside(Start, _, _)
    ->  Derivable = 1
    ;   Derivable = 0
    ),
    (   Outcome == inference_limit_exceeded
    ->  Limit = inferences
    ;   cut_off
    ->  Limit = depth
    ;   Limit = none
    ),
    findall(Used, used(Used), Steps).

% varied(Category, Features, Value) picks out the feature with the most ground values.
find_varied :-
    findall(slot(Head, Arity, Slot)-Value,
            ( rule(_, Head, Features, _, _, _, _),
              compound(Features),
              functor(Features, _, Arity),
              arg(Slot, Features, Value),
              ground(Value)
            ),
            Found),
    sort(Found, Distinct),
    pairs_keys(Distinct, Slots),
    clumped(Slots, Counts),
    sort(2, @>=, Counts, MostFirst),
    forall(( member(slot(Category, Arity, Slot)-Count, MostFirst),
             Count > 16,
             \+ varied(Category, _, _)
           ),
           ( functor(Pattern, f, Arity),
             arg(Slot, Pattern, Picked),
             assertz(varied(Category, Pattern, Picked))
           )).

key(Category, Features, Key) :-
    (   varied(Category, Features, Value)
    ->  term_hash(Value, Key)
    ;   term_hash(Features, Key)
    ).

% Prolog makes no index of its own on an argument that is mostly `none`. A rule
% with one part is found through that part.
index_rule(Step) :-
    rule(Step, Head, HeadFeatures, Left, LeftFeatures, Right, RightFeatures),
    file(head_of, Head, HeadFeatures, Step),
    file(left_of, Left, LeftFeatures, Step),
    (   Right == none
    ->  true
    ;   file(right_of, Right, RightFeatures, Step)
    ).

file(Table, Category, Features, Value) :-
    key(Category, Features, Key),
    Fact =.. [Table, Category, Key, Value],
    assertz(Fact).

saturate(_, [], _) :-
    !.
saturate(Side, Agenda, Search) :-
    findall(Found,
            ( member(Category-Proposed, Agenda),
              \+ subsumed(Side, Category-Proposed),
              admitted(Search, Side, Category, Proposed, Features),
              file(Side, Category, Features, Features),
              consequence(Side, Category, Features, Found),
              \+ subsumed(Side, Found)
            ),
            Next),
    saturate(Side, Next, Search).

admitted(merged, Side, Category, Proposed, Features) :-
    Earlier =.. [Side, Category, _, Known],
    (   Category \== none,
        retract(Earlier)
    ->  term_subsumer(Known, Proposed, Features)
    ;   Features = Proposed
    ).
admitted(exact(Depth), _, _, Features, Features) :-
    (   deeper_than(Depth, Features)
    ->  once(( cut_off ; assertz(cut_off) )),
        fail
    ;   true
    ).

subsumed(Side, Category-Features) :-
    \+ \+ ( numbervars(Features, 0, _),
            key(Category, Features, Key),
            call(Side, Category, Key, Features)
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
    key(Category, Features, Key),
    (   left_of(Category, Key, Step),
        rule(Step, Head, HeadFeatures, Category, Features, Other, OtherFeatures)
    ;   right_of(Category, Key, Step),
        rule(Step, Head, HeadFeatures, Other, OtherFeatures, Category, Features)
    ),
    derived(Other, OtherFeatures),
    acyclic_term(Features-OtherFeatures).
consequence(outside, Category, Features, Found) :-
    key(Category, Features, Key),
    head_of(Category, Key, Step),
    rule(Step, Category, Features, Left, LeftFeatures, Right, RightFeatures),
    Both = LeftFeatures-RightFeatures,
    \+ \+ ( derived(Left, LeftFeatures),
            derived(Right, RightFeatures),
            acyclic_term(Features-Both)
          ),
    once(( used(Step) ; assertz(used(Step)) )),
    (   Left \== none,
        derived(Right, RightFeatures),
        Found = Left-LeftFeatures
    ;   Right \== none,
        derived(Left, LeftFeatures),
        Found = Right-RightFeatures
    ),
    acyclic_term(Features-Both).

derived(Category, Features) :-
    key(Category, Features, Key),
    inside(Category, Key, Features).
