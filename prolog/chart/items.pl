:- module(horngram_items,
          [ by_form/2,                  % +Items, -Groups
            next_id/2,                  % !Counter, -Id
            renewed/3,                  % +Position, +Seen0, -Seen
            unified/6                   % +Unification, +Grammar, +Guard, ?Other, ?Trigger, -Head
          ]).
:- use_module('../common/limits').
:- set_prolog_flag(optimise, true).

/** <module> What every kind of chart does with its items; chart.pl describes them
*/

%!  by_form(+Items, -Groups) is det.
%
%   Groups holds Form-Items, in the order of the forms.

by_form([Item], [Form-[Item]]) :-
    !,
    arg(2, Item, Form).
by_form(Items, Groups) :-
    sort(2, @=<, Items, Sorted),
    form_groups(Sorted, Groups).

form_groups([], []).
form_groups([Item|Items], [Form-[Item|Same]|Groups]) :-
    Item = item(_, Form, _, _),
    same_form(Items, Form, Same, Rest),
    form_groups(Rest, Groups).

same_form([Item|Items], Form, [Item|Same], Rest) :-
    Item = item(_, Form, _, _),
    !,
    same_form(Items, Form, Same, Rest).
same_form(Rest, _, [], Rest).

%!  next_id(!Counter, -Id) is det.

next_id(Counter, Id) :-
    arg(1, Counter, Last),
    Id is Last + 1,
    nb_setarg(1, Counter, Id).

%!  renewed(+Position, +Seen0, -Seen) is det.
%
%   Seen is the trie of items for the column after Position. One for each column
%   would cost more than a short column does, so a trie serves many, and what is
%   older than the column's word counts as absent.

renewed(Position, Seen0, Seen) :-
    (   Position /\ 63 =:= 0
    ->  trie_destroy(Seen0),
        trie_new(Seen)
    ;   Seen = Seen0
    ).

%!  unified(+Unification, +Grammar, +Guard, ?Other, ?Trigger, -Head) is nondet.
%
%   Head is the features that a rule gives to parts with Other and Trigger.
%   Guard is `check_size` or `none`.

unified(0, _, _, _, _, []) :-
    !.
unified(Unification, Grammar, Guard, Other, Trigger, Head) :-
    (   Unification > 0
    ->  Grammar:unification(Unification, Other, Trigger, Head, Goals)
    ;   Number is -Unification,
        Grammar:unification(Number, Trigger, Other, Head, Goals)
    ),
    (   Guard == none
    ->  true
    ;   bounded(Other-Trigger, Head)
    ),
    all_hold(Goals).

all_hold([]).
all_hold([Goal|Goals]) :-
    call(Goal),
    all_hold(Goals).
