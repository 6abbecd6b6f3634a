:- module(horngram_dcg_rules,
          [ written_rule/2,             % +Statement, -Rule
            flat_rule/2,                % +Rule, -Flat
            closure_call/4              % +Closure, +Added, +Place, -Item
          ]).
:- use_module(library(apply), [foldl/4, foldl/5, maplist/2, maplist/3]).
:- use_module(library(lists), [append/3, member/2]).
:- use_module(library(occurs), [occurrences_of_var/3]).
:- use_module(dcg_statements).

/** <module> From a DCG rule to rules without alternatives

A rule is rule(Head, Items, VariableNames-Lone), where Head is a call, and Lone has the
names that the author wrote only once. An item is
call(Offset, Name, Arguments), word(Offset, Term), goal(Offset, Goal), or
choice(Offset, Branches) with a list of items for each branch.
*/

%!  written_rule(+Statement, -Rule) is semidet.
%
%   Fails if Statement is no DCG rule.
%
%   @throws refused(Offset, Message) for what has no declarative meaning.

written_rule(statement(Term, Place, _, Names), rule(Call, Items, Names-Lone)) :-
    subsumes_term((_ --> _), Term),
    Term = (Head --> Body),
    findall(Lonely, ( member(Lonely=Variable, Names), occurrences_of_var(Variable, Term, 1) ), Lone),
    argument_places(Term, Place, [HeadPlace, BodyPlace]),
    (   subsumes_term((_, _), Head)
    ->  refuse(HeadPlace, "pushback has no declarative meaning; pass the word in an argument", [])
    ;   phrase(items(Head, HeadPlace), [Call]),
        Call = call(_, Name, _),
        functor(Head, Name, _, _)
    ->  phrase(items(Body, BodyPlace), Items)
    ;   refuse(HeadPlace, "the head of a rule must be a nonterminal", [])
    ).

items(Body, Place) -->
    { refusal(Body, Message) },
    !,
    { refuse(Place, Message, []) }.
items((First, Second), Place) -->
    !,
    { argument_places((First, Second), Place, [FirstPlace, SecondPlace]) },
    items(First, FirstPlace),
    items(Second, SecondPlace).
items(Body, Place) -->
    { is_choice(Body) },
    !,
    { offset(Place, Offset), phrase(branches(Body, Place), Branches) },
    [choice(Offset, Branches)].
items({}, _) -->
    !.
items({Goal}, Place) -->
    !,
    { offset(Place, Offset) },
    [goal(Offset, Goal)].
items(String, Place) -->
    { string(String) },
    !,
    { string_codes(String, Codes) },
    items(Codes, Place).
items(Words, Place) -->
    { is_list(Words) },
    !,
    { word_places(Place, Words, Places) },
    foldl(word, Words, Places).
items(Body, Place) -->
    { compound(Body), compound_name_arguments(Body, call, [Closure|Added]) },
    !,
    (   { var(Closure) }
    ->  { offset(Place, Offset) },
        [call(Offset, closure(Offset), [Closure|Added])]
    ;   { closed_call(Closure, Added, Place, Call) },
        items(Call, Place)
    ).
items(Body, Place) -->
    { offset(Place, Offset), name_arguments(Body, Name, Arguments) },
    [call(Offset, Name, Arguments)].

refusal(Body, "a variable is not a known nonterminal; for a closure, write call//1") :-
    var(Body),
    !.
refusal(!, "a cut has no declarative meaning; remove it, and every parse is found").
refusal({Goal}, "a cut has no declarative meaning; once/1 commits to a goal's first answer") :-
    cuts(Goal).
refusal((_ -> _), "-> commits as a cut does, so it has no declarative meaning; use ; instead").
refusal((_ *-> _), "*-> has no declarative meaning; use ; instead").
refusal(\+ _, "\\+ looks at words outside the phrase, so it has no declarative meaning").
refusal(_:_, "a nonterminal of another module cannot be read; copy its rules here").
refusal([_|Tail], "a list of words must be a proper list") :-
    \+ is_list(Tail).
refusal(Body, "this is neither a nonterminal nor a list of words") :-
    \+ ( callable(Body), name_arguments(Body, Name, _), atom(Name) ; string(Body) ; Body == [] ).

cuts(Goal) :-
    nonvar(Goal),
    (   Goal == !
    ->  true
    ;   ( Goal = (Left, Right) ; Goal = (Left ; Right) ; Goal = '|'(Left, Right) )
    ->  ( cuts(Left) ; cuts(Right) )
    ;   ( Goal = (_ -> Then) ; Goal = (_ *-> Then) )
    ->  cuts(Then)
    ).

is_choice(Body) :-
    ( subsumes_term((_ ; _), Body) ; subsumes_term('|'(_, _), Body) ),
    !.

branches(Body, Place) -->
    (   { is_choice(Body) }
    ->  { argument_places(Body, Place, Places), compound_name_arguments(Body, _, Sides) },
        foldl(branches, Sides, Places)
    ;   { phrase(items(Body, Place), Items) },
        [Items]
    ).

word_places(list_position(_, _, Places, none), _, Places) :-
    !.
word_places(Place, Words, Places) :-
    length(Words, Length),
    length(Places, Length),
    maplist(=(Place), Places).

word(Term, Place) -->
    { offset(Place, Offset) },
    [word(Offset, Term)].

%!  closure_call(+Closure, +Added, +Place, -Item) is semidet.

closure_call(Closure, Added, Place, Item) :-
    closed_call(Closure, Added, Place, Call),
    phrase(items(Call, Place), [Item]),
    Item = call(_, Name, _),
    atom(Name).

closed_call(Closure, Added, Place, Call) :-
    (   callable(Closure),
        \+ Closure = _>>_
    ->  name_arguments(Closure, Name, Given),
        append(Given, Added, Arguments),
        Call =.. [Name|Arguments]
    ;   refuse(Place, "the closure of call//N must be a nonterminal", [])
    ).

name_arguments(Term, Name, Arguments) :-
    (   compound(Term)
    ->  compound_name_arguments(Term, Name, Arguments)
    ;   Name = Term,
        Arguments = []
    ).

%!  flat_rule(+Rule, -Flat) is multi.
%
%   A few alternatives are multiplied out. Where there would be many rules, each
%   choice becomes a nonterminal with the name choice(Offset).

flat_rule(rule(Head, Items, Names), Flat) :-
    (   Items = [choice(_, Branches)]
    ->  member(Branch, Branches),
        flat_rule(rule(Head, Branch, Names), Flat)
    ;   ways(Items, Ways),
        Ways =< 16
    ->  phrase(foldl(chosen, Items), Chosen),
        Flat = rule(Head, Chosen, Names)
    ;   maplist(as_call, Items, Calls),
        (   Flat = rule(Head, Calls, Names)
        ;   member(Choice, Items),
            Choice = choice(_, _),
            as_call(Choice, Call),
            flat_rule(rule(Call, [Choice], Names), Flat)
        )
    ).

ways(Items, Ways) :-
    foldl(times_ways, Items, 1, Ways).

times_ways(Item, Ways0, Ways) :-
    (   Item = choice(_, Branches)
    ->  maplist(ways, Branches, Each),
        foldl(plus, Each, 0, Sum),
        Ways is Ways0 * Sum
    ;   Ways = Ways0
    ).

chosen(Item) -->
    (   { Item = choice(_, Branches) }
    ->  { member(Branch, Branches) },
        foldl(chosen, Branch)
    ;   [Item]
    ).

as_call(Item, Call) :-
    (   Item = choice(Offset, Branches)
    ->  term_variables(Branches, Variables),
        Call = call(Offset, choice(Offset), Variables)
    ;   Call = Item
    ).
