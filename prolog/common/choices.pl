:- module(horngram_choices,
          [ choice_atoms/3,             % +Domain, +Choice, -Atoms
            atom_choice/3               % +Domain, +Atom, -Term
          ]).
:- use_module(library(apply), [foldl/5]).

/** <module> Disjunctions of atoms, as the compiler encodes them

one_of(0, ..., 1) has a link before and after each atom of its Domain, and the two
links of an atom that is excluded are the same.
*/

%!  choice_atoms(+Domain, +Choice, -Atoms) is semidet.

choice_atoms(Domain, Choice, Atoms) :-
    compound(Choice),
    compound_name_arguments(Choice, '$one_of', Links),
    open_atoms(Domain, Links, Atoms).

open_atoms([], _, []).
open_atoms([Atom|Domain], [Before, After|Links], Atoms) :-
    (   Before == After
    ->  Atoms = Rest
    ;   Atoms = [Atom|Rest]
    ),
    open_atoms(Domain, [After|Links], Rest).

%!  atom_choice(+Domain, +Atom, -Term) is det.
%
%   An atom that is in no disjunction stands for itself.

atom_choice(Domain, Atom, Term) :-
    (   memberchk(Atom, Domain)
    ->  foldl(link_after(Atom), Domain, Links, 0, _),
        Term =.. ['$one_of', 0|Links]
    ;   Term = Atom
    ).

link_after(Atom, Member, Link, Before, Link) :-
    (   Member == Atom
    ->  Link = 1
    ;   Link = Before
    ).
