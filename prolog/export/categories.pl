:- module(horngram_categories,
          [ grammar_derives/4,          % +Grammar, ?Category, ?Features, ?Parts
            grammar_category/5          % +Grammar, ?Category, ?Features, ?Words, ?Rest
          ]).
:- use_module(library(apply), [exclude/3, foldl/4, foldl/5, maplist/2]).
:- use_module(library(lists), [append/3, member/2]).
:- use_module(library(solution_sequences), [distinct/2]).
:- use_module('../common/alternatives').
:- use_module('../common/ranges').
:- use_module(holes).

/** <module> The categories of an exported program, with their features in a dict

  - callable_category(Name, Predicate, Arity, Featured): Featured is 1 or 0.
  - features_path(Names): where a category's own features lie in those of its predicate.
*/

%!  grammar_category(+Grammar, ?Category, ?Features, ?Words, ?Rest) is nondet.

grammar_category(Grammar, Category, Features, Words, Rest) :-
    (   is_list(Words)
    ->  append(Part, Rest, Words),
        grammar_derives(Grammar, Category, Features, [Part])
    ;   Rest == []
    ->  grammar_derives(Grammar, Category, Features, [Words])
    ;   grammar_derives(Grammar, Category, Features, [Part]),
        append(Part, Rest, Words)
    ).

%!  grammar_derives(+Grammar, ?Category, ?Features, ?Parts) is nondet.
%
%   A value with alternatives is a variable that unification narrows.

grammar_derives(Grammar, Category, Features, Parts) :-
    copy_term_nat(Features, Given),
    distinct(Category-Ground-Parts,
             ( category_dict(Grammar, Category, Parts, Dict),
               fitting(Given, Dict),
               portable(Given, Ground)
             )),
    Features = Given.

category_dict(Grammar, Category, Parts, Dict) :-
    Grammar:callable_category(Category, Predicate, Arity, Featured),
    length(Parts, Arity),
    Search = category_features(Grammar, Predicate, Featured, Words),
    filled(Grammar, Parts, Words, call(Search, deciding, [_|_])),
    catch(call(Search, all, Found), horngram(feature_size(_)), call(Search, deciding, Found)),
    member(Pairs, Found),
    foldl(with_slot, Pairs, _{}, Whole),
    Grammar:features_path(Path),
    foldl(inner_dict, Path, Whole, Dict).

% The parts are parsed as one sentence, with something that is no word after each.
category_features(Grammar, Predicate, Featured, Parts, Which, Found) :-
    foldl(placed_part, Parts, Ranges, 0-Words, _-[]),
    set_sentence(Words),
    (   Featured =:= 0
    ->  Features = []
    ;   true
    ),
    compound_name_arguments(Item, Predicate, Ranges),
    Grammar:answers(Grammar, Which, Item, Features, Answers),
    Found = Answers.

placed_part(Part, Start-End, Start-Words, Next-Later) :-
    exclude(==(any(words)), Part, Placed),
    length(Placed, Length),
    End is Start + Length,
    Next is End + 1,
    append(Part, [gap(End)|Later], Words).

inner_dict(Name, Dict, Inner) :-
    (   get_dict(Name, Dict, Found)
    ->  Inner = Found
    ;   Inner = _{}
    ).

% A feature without a value is left out, and so is NLTK's slash.
with_slot(Path=Found, Dict0, Dict) :-
    (   is_dict(Found)
    ->  dict_pairs(Found, _, Pairs),
        foldl(with_inner_slot(Path), Pairs, Dict0, Dict)
    ;   ( nonvar(Found) ; attvar(Found) ),
        with_path(Path, Found, Dict0, Dict1)
    ->  Dict = Dict1
    ;   Dict = Dict0
    ).

with_inner_slot(Path, Name-Value, Dict0, Dict) :-
    with_slot(Path:Name=Value, Dict0, Dict).

with_path(Path, Value, Dict0, Dict) :-
    (   Path = (First:Second):Rest
    ->  with_path(First:Second:Rest, Value, Dict0, Dict)
    ;   Path = Name:Rest
    ->  Name \== '*slash*',
        inner_dict(Name, Dict0, Inner0),
        with_path(Rest, Value, Inner0, Inner),
        put_dict(Name, Dict0, Inner, Dict)
    ;   Path \== '*slash*',
        put_dict(Path, Dict0, Value, Dict)
    ).

% A feature that is left out may have any value, and a list of atoms is a choice among them.
fitting(Given, Found) :-
    (   var(Given)
    ->  Given = Found
    ;   is_dict(Given)
    ->  is_dict(Found),
        dict_pairs(Given, _, Pairs),
        maplist(fitting_pair(Found), Pairs)
    ;   compound(Found)
    ->  unify_with_occurs_check(Given, Found)
    ;   Given == []
    ->  Found == []
    ;   once(( among(Given, Value), same_spelling(Value, Found) ))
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

same_spelling(Value, Value).
same_spelling(Value, Found) :-
    atomic(Value),
    format(atom(Text), "~w", [Value]),
    (   Found = Text
    ;   atom_number(Text, Number),
        Found = Number
    ).
