:- module(horngram_pending,
          [ add_pending/6,              % +Rank, +Tree, ?Shared, +Word, +List0, -List
            want/4,                     % +Tree, ?Shared, +Wanted0, -Wanted
            claim_all/3,                % +List, +Wanted0, -Wanted
            claim_wanted/3              % +Wanted, +List0, -List
          ]).
:- use_module(library(aggregate), [aggregate_all/3]).
:- use_module('../common/ranges').

/** <module> The pending arguments of a TT-MCTAG

Read from the words upward, an argument tree is met before its head. It is
pending until the head claims it. A list of arguments is `none` or

    pending(Tree, Shared, Word, Rest)

where Shared holds the variables that Tree has in common with its tuple, and Word
is a word of its head. Lists are kept in order, since they stand for multisets.
*/

%!  add_pending(+Rank, +Tree, ?Shared, +Word, +List0, -List) is semidet.
%
%   Fails if List would be longer than Rank (a number, or `any`), or would need
%   more heads than the sentence has words for. So the lists are finitely many.

add_pending(Rank, Tree, Shared, Word, List0, List) :-
    pending_count(List0, Tree-Word, 0, Same, 0, All),
    (   Rank == any
    ->  true
    ;   All < Rank
    ),
    aggregate_all(count, word(Word, _), Heads),
    Same < Heads,
    inserted(List0, Tree, Shared, Word, List).

pending_count(none, _, Same, Same, All, All).
pending_count(pending(Tree, _, Word, Rest), Key, Same0, Same, All0, All) :-
    (   Tree-Word == Key
    ->  Same1 is Same0 + 1
    ;   Same1 = Same0
    ),
    All1 is All0 + 1,
    pending_count(Rest, Key, Same1, Same, All1, All).

inserted(pending(Other, OtherShared, OtherWord, Rest0), Tree, Shared, Word, List) :-
    comes_before(Other-OtherShared, Tree-Shared),
    !,
    List = pending(Other, OtherShared, OtherWord, Rest),
    inserted(Rest0, Tree, Shared, Word, Rest).
inserted(Rest, Tree, Shared, Word, pending(Tree, Shared, Word, Rest)).

% Variables compare by age, which would make equal lists differ.
comes_before(Left, Right) :-
    copy_term_nat(Left-Right, First-Second),
    term_variables(First-Second, Variables),
    all_open(Variables),
    First @< Second.

all_open([]).
all_open([[]|Variables]) :-
    all_open(Variables).

%!  want(+Tree, ?Shared, +Wanted0, -Wanted) is det.
%
%   Adds Tree to the arguments that a head has yet to find.

want(Tree, Shared, Wanted, pending(Tree, Shared, _, Wanted)).

%!  claim_all(+List, +Wanted0, -Wanted) is semidet.
%
%   All of List is wanted. This holds at each node that passes nothing upward.

claim_all(List, Wanted0, Wanted) :-
    without(List, Wanted0, Wanted).

%!  claim_wanted(+Wanted, +List0, -List) is nondet.
%
%   List0 has all that is still wanted, and List is left for higher heads.

claim_wanted(Wanted, List0, List) :-
    without(Wanted, List0, List).

without(none, List, List).
without(pending(Tree, Shared, _, Rest), List0, List) :-
    taken(List0, Tree, Shared, List1),
    without(Rest, List1, List).

% Of identical neighbours only the last is taken, as the choice makes no difference.
taken(pending(Tree, Own, _, Rest), Tree, Shared, Rest) :-
    \+ ( Rest = pending(Tree, Next, _, _), Next == Own ),
    unify_with_occurs_check(Own, Shared).
taken(pending(Other, Own, Word, Rest0), Tree, Shared, pending(Other, Own, Word, Rest)) :-
    taken(Rest0, Tree, Shared, Rest).
