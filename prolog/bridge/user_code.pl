:- module(horngram_user_code,
          [ load_file_text/3            % +Module, +File, +Text
          ]).
:- use_module('../tabling/braces', []).

/** <module> The module that holds both a grammar's own code and its user's clauses
*/

:- public load_own_code/3, offer_goals/3.

%!  load_own_code(+Grammar, +Module, -Result) is det.

load_own_code(Grammar, Module, 0) :-
    forall(Grammar:own_code(File, Text), load_file_text(Module, File, Text)).

%!  load_file_text(+Module, +File, +Text) is det.

load_file_text(Module, File, Text) :-
    horngram_braces:load_code(Module, File, Text).

%!  offer_goals(+Module, +Workspace, -Result) is det.
%
%   The goals of Workspace can be called in Module, unless that defines the same.

offer_goals(Module, Workspace, 0) :-
    add_import_module(Module, Workspace, start).
