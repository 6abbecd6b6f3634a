:- module(horngram_realization, []).
:- use_module(library(apply), [foldl/4]).
:- use_module(library(lists), [member/2]).
:- use_module('../bridge/grammars', [add_clauses/2]).
:- use_module('../common/limits').
:- use_module('../common/ranges').
:- set_prolog_flag(optimise, true).

/** <module> Surface realization: derivations that cover each literal exactly once

The grammar is rule/7 as in usefulness.pl, with covers(Step, Literals, Idle) for
the steps that complete a tree. Literals has a bit for each literal that the
tree expresses; if there is none, Idle is a bit of the tree's own.

The search is top-down and features go down with each call, so the left-corner
form of a grammar fails early. Answers are tabled by the literals that they
cover, so all the orders of a set of modifiers share one.
*/

:- public realized/6.
:- thread_local rule/7, covers/3, edge/4.
:- table derives/5.

%!  realized(+Start, +All, +Repeats, +Most, +Input, -Result) is det.
%
%   Result is [Edges, Best, Inferences]: a forest of what covers All, and,
%   in hexadecimal, the most that any derivation of Start covers. With Repeats
%   `no`, a stretch of a derivation that adds no literal uses no tree twice,
%   which makes the forest finite. After Most tries to join two parts, unless Most is 0,
%   Result is [].

realized(Start, All, Repeats, Most, Input, Result) :-
    setup_call_cleanup(prepare(Input, All, Repeats, Most, Trie),
                       catch(result(Start, All, Result), too_many_tries, Result = []),
                       clean_up(Trie)).

prepare(Input, All, Repeats, Most, Trie) :-
    abolish_private_tables,
    Size is popcount(All),
    length(Words, Size),
    set_sentence(Words),
    trie_new(Trie),
    nb_setval(horngram_realization, search(Repeats, Trie, Most)),
    add_clauses(horngram_realization, Input).

clean_up(Trie) :-
    abolish_private_tables,
    trie_destroy(Trie),
    forall(member(Fact, [rule(_, _, _, _, _, _, _), covers(_, _, _), edge(_, _, _, _)]),
           retractall(Fact)).

result(Start, All, [rows(Edges), BestDigits, Inferences]) :-
    statistics(inferences, Before),
    findall(Cover-Id, derives(Start, _, Cover, _, Id), Answers),
    statistics(inferences, After),
    Inferences is After - Before,
    forest(Answers, All, Edges, Best),
    format(string(BestDigits), "~16r", [Best]).

% The root is node 1, and the answers count from 2.
forest(Answers, All, Edges, Best) :-
    foldl(wider, Answers, 0, Best),
    findall([Id, Step, Left, Right],
            (   member(All-Right, Answers),
                [Id, Step, Left] = [1, 0, 0]
            ;   edge(Id, Step, Left, Right)
            ),
            Found),
    sort(Found, Edges).

wider(Cover-_, Best0, Best) :-
    (   popcount(Cover) > popcount(Best0)
    ->  Best = Cover
    ;   Best = Best0
    ).

derives(Category, Features, Cover, Idle, Id) :-
    copy_term(Category-Features, Call),
    rule(Step, Category, Features, Left, LeftFeatures, Right, RightFeatures),
    (   covers(Step, Own, OwnIdle)
    ->  true
    ;   Own = 0,
        OwnIdle = 0
    ),
    part(Left, LeftFeatures, LeftCover, LeftIdle, LeftId),
    Own /\ LeftCover =:= 0,
    part(Right, RightFeatures, RightCover, RightIdle, RightId),
    count_down,
    (Own \/ LeftCover) /\ RightCover =:= 0,
    bounded(LeftFeatures-RightFeatures, Features),
    Cover is Own \/ LeftCover \/ RightCover,
    nb_getval(horngram_realization, search(Repeats, Trie, _)),
    idle(Repeats, Cover, OwnIdle, LeftCover-LeftIdle, RightCover-RightIdle, Idle),
    Key = answer(Call, Features, Cover, Idle),
    (   trie_lookup(Trie, Key, Id)
    ->  true
    ;   trie_property(Trie, value_count(Known)),
        Id is Known + 2,
        trie_insert(Trie, Key, Id)
    ),
    assertz(edge(Id, Step, LeftId, RightId)).

count_down :-
    nb_getval(horngram_realization, Search),
    arg(3, Search, Left0),
    (   Left0 == 1
    ->  throw(too_many_tries)
    ;   Left is Left0 - 1,
        nb_setarg(3, Search, Left)
    ).

part(none, _, 0, 0, 0) :-
    !.
part(Category, Features, Cover, Idle, Id) :-
    bounded(Features, Features),
    derives(Category, Features, Cover, Idle, Id).

% Idle has the trees that were used since the cover last grew.
idle(yes, _, _, _, _, 0).
idle(no, Cover, Own, Left, Right, Idle) :-
    foldl(inherited(Cover), [Left, Right], 0, Below),
    Own /\ Below =:= 0,
    Idle is Own \/ Below.

inherited(Cover, PartCover-PartIdle, Idle0, Idle) :-
    (   PartCover =:= Cover
    ->  Idle is Idle0 \/ PartIdle
    ;   Idle = Idle0
    ).
