:- module(horngram_user_code,
          [ load_file_text/3            % +Module, +File, +Text
          ]).
:- use_module(library(lists), [member/2]).
:- use_module('../tabling/braces', []).

/** <module> The module that holds both a grammar's own code and its user's clauses
*/

:- public load_texts/3, offer_goals/3.

%!  load_texts(+Module, +Files, -Result) is det.
%
%   Files has Name-Text.

load_texts(Module, Files, 0) :-
    forall(member(File-Text, Files), load_file_text(Module, File, Text)).

%!  load_file_text(+Module, +File, +Text) is det.

load_file_text(Module, File, Text) :-
    horngram_braces:load_code(Module, File, Text).

%!  offer_goals(+Module, +Workspace, -Result) is det.
%
%   The goals of Workspace can be called in Module, unless that defines the same.

offer_goals(Module, Workspace, 0) :-
    add_import_module(Module, Workspace, start).
