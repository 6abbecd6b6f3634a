:- module(horngram_categories,
          [ grammar_derives/4           % +Grammar, ?Category, ?Features, ?Parts
          ]).
:- use_module(library(apply), [foldl/4, foldl/5, foldl/6, maplist/2]).
:- use_module(library(lists), [append/3, member/2]).
:- use_module(library(solution_sequences), [distinct/2]).
:- use_module('../common/choices').
:- use_module('../common/ranges').
:- use_module(holes).

/** <module> The categories of an exported program, with their features by name

  - category(Name, Predicate, Arity, Slots): Slots has Path-Sort for each argument
    of the predicate's features. An empty Path is not shown.
  - alternatives(Sort, Atoms): the atoms of one_of/N.
  - structure(Sort, Functor, Slots): the same for a value that nests.
*/

%!  grammar_derives(+Grammar, ?Category, ?Features, ?Parts) is nondet.

grammar_derives(Grammar, Category, Features, Parts) :-
    distinct(Category-Features-Parts,
             ( Grammar:category(Category, Predicate, Arity, Slots),
               length(Parts, Arity),
               Search = category_items(Grammar, Predicate, Words, Slots, Found),
               filled(Grammar, Parts, Words, ( Search, Found \== [] )),
               call(Search),
               member(Term, Found),
               slots_dict(Grammar, Slots, Term, Dict),
               fitting(Features, Dict)
             )).

% The parts are parsed as one sentence, with something that is no word after each.
category_items(Grammar, Predicate, Parts, Slots, Found) :-
    foldl(placed_part, Parts, Ranges, 0-Words, _-[]),
    abolish_private_tables,
    set_sentence(Words),
    (   Slots == []
    ->  Arguments = Ranges
    ;   append(Ranges, [Features], Arguments)
    ),
    compound_name_arguments(Item, Predicate, Arguments),
    findall(Features, call_delays(Grammar:derives(Item), true), Found).

placed_part(Part, Start-End, Start-Words, Next-Later) :-
    length(Part, Length),
    End is Start + Length,
    Next is End + 1,
    append(Part, [gap(End)|Later], Words).

slots_dict(_, [], _, _{}) :-
    !.
slots_dict(Grammar, Slots, Term, Dict) :-
    Term =.. [_|Values],
    foldl(with_slot(Grammar), Slots, Values, _{}, Dict).

with_slot(Grammar, Path-Sort, Term, Dict0, Dict) :-
    (   Path \== [],
        nonvar(Term),
        slot_value(Grammar, Sort, Term, Value),
        \+ Value = _{}
    ->  with_path(Path, Value, Dict0, Dict)
    ;   Dict = Dict0
    ).

with_path([], Value, _, Value).
with_path([Name|Path], Value, Dict0, Dict) :-
    (   get_dict(Name, Dict0, Inner0)
    ->  true
    ;   Inner0 = _{}
    ),
    with_path(Path, Value, Inner0, Inner),
    put_dict(Name, Dict0, Inner, Dict).

slot_value(Grammar, Sort, Term, Value) :-
    (   atomic(Term)
    ->  atom_string(Spelled, Term),
        shown_atom(Grammar, Spelled, Value)
    ;   Term = computed(Value)
    ->  true
    ;   functor(Term, Functor, _),
        Grammar:structure(Sort, Functor, Slots)
    ->  slots_dict(Grammar, Slots, Term, Value)
    ;   Grammar:alternatives(Sort, Domain),
        choice_atoms(Domain, Term, Atoms),
        (   Atoms = [Atom]
        ->  shown_atom(Grammar, Atom, Value)
        ;   Value = Atoms
        )
    ).

% A grammar with goals in braces has numeral/2, and its numbers are shown as those see them.
shown_atom(Grammar, Atom, Value) :-
    (   current_predicate(Grammar:numeral/2)
    ->  Grammar:numeral(Atom, Value)
    ;   Value = Atom
    ).

% A feature that is left out may have any value, and a list is a choice.
fitting(Given, Found) :-
    (   var(Given)
    ->  Given = Found
    ;   is_dict(Given)
    ->  is_dict(Found),
        dict_pairs(Given, _, Pairs),
        maplist(fitting_pair(Found), Pairs)
    ;   once(( among(Given, Value), among(Found, Other), format(atom(Text), "~w", [Value]),
               format(atom(Text), "~w", [Other]) ))
    ).

fitting_pair(Found, Name-Given) :-
    (   get_dict(Name, Found, Value)
    ->  fitting(Given, Value)
    ;   true
    ).

among(Choice, Value) :-
    (   is_list(Choice)
    ->  member(Value, Choice)
    ;   Value = Choice
    ).
