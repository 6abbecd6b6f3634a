:- module(horngram_alternatives,
          [ one_of/2,                   % ?Value, +Atoms
            freeze_alternatives/1,      % ?Term
            thawed/2,                   % +Frozen, -Term
            portable/2,                 % @Term, -Ground
            alternatives_as_lists/2     % @Term, -Copy
          ]).
:- set_prolog_flag(generate_debug_info, false).
:- use_module(library(apply), [foldl/4, maplist/2, maplist/3]).
:- use_module(library(lists), [intersection/3]).

/** <module> A value with alternatives, such as nom|acc, as a variable that unification narrows

Tables and Python take no constraints. For them such a variable is _frozen_, as the term
'$one_of'(Atoms, Variable), where Variable says which values are one and the same.
*/

%!  one_of(?Value, +Atoms) is semidet.
%
%   Value is one of Atoms, or will be. A list of atoms stands for its alternatives too.

one_of(Value, Atoms) :-
    (   Atoms = [Only]
    ->  Value = Only
    ;   Atoms = [_, _|_],
        put_attr(Open, horngram_alternatives, Atoms),
        Value = Open
    ).

attr_unify_hook(Atoms, Other) :-
    (   get_attr(Other, horngram_alternatives, Others)
    ->  intersection(Atoms, Others, Common),
        del_attr(Other, horngram_alternatives),
        one_of(Other, Common)
    ;   var(Other)
    ->  put_attr(Other, horngram_alternatives, Atoms)
    ;   atomic(Other)
    ->  memberchk(Other, Atoms)
    ;   Other = Atoms
    ).

attribute_goals(Value) -->
    { get_attr(Value, horngram_alternatives, Atoms) },
    [one_of(Value, Atoms)].

%!  freeze_alternatives(?Term) is det.
%
%   Binds each such variable of Term to its frozen form, until backtracking.

freeze_alternatives(Term) :-
    term_attvars(Term, Open),
    maplist(replace(frozen), Open).

%!  alternatives_as_lists(@Term, -Copy) is det.

alternatives_as_lists(Term, Copy) :-
    (   term_attvars(Term, [])
    ->  Copy = Term
    ;   copy_term(Term, Copy),
        term_attvars(Copy, Open),
        maplist(replace(list), Open)
    ).

replace(Form, Variable) :-
    (   get_attr(Variable, horngram_alternatives, Atoms)
    ->  del_attr(Variable, horngram_alternatives),
        replacement(Form, Atoms, Variable)
    ;   true
    ).

replacement(frozen, Atoms, '$one_of'(Atoms, _)).
replacement(list, Atoms, Atoms).

%!  thawed(+Frozen, -Term) is det.

thawed(Frozen, Term) :-
    (   \+ compound(Frozen)
    ->  Term = Frozen
    ;   Frozen = '$one_of'(Atoms, Term)
    ->  one_of(Term, Atoms)
    ;   mapped(thawed, Frozen, Term)
    ).

%!  portable(@Term, -Ground) is det.
%
%   What Python needs to tell apart stays so: a variable is '$var'(N), counted from 0 in the
%   order of term_variables/2, and a string is '$string'(Atom).

portable(Term, Ground) :-
    copy_term(Term, Copy),
    term_variables(Copy, Variables),
    foldl(number_variable, Variables, 0, _),
    marked_strings(Copy, Ground).

number_variable(Variable, Number, Next) :-
    Next is Number + 1,
    (   get_attr(Variable, horngram_alternatives, Atoms)
    ->  Mark = '$one_of'(Atoms, '$var'(Number))
    ;   Mark = '$var'(Number)
    ),
    del_attrs(Variable),
    Variable = Mark.

marked_strings(Term, Marked) :-
    (   string(Term)
    ->  atom_string(Atom, Term),
        Marked = '$string'(Atom)
    ;   compound(Term)
    ->  mapped(marked_strings, Term, Marked)
    ;   Marked = Term
    ).

mapped(Goal, Term, Mapped) :-
    compound_name_arguments(Term, Name, Arguments),
    maplist(Goal, Arguments, Results),
    compound_name_arguments(Mapped, Name, Results).
