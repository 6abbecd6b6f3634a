:- module(horngram_help,
          [ help/0,
            help/1                      % +Topic
          ]).
:- use_module(library(apply), [convlist/3]).
:- use_module(library(lists), [list_to_set/2, member/2]).
:- use_module(goals, []).

/** <module> What the shell says about its goals, which is their PlDoc comments
*/

%!  help is det.
%!  help(+Topic) is det.
%
%   A Topic that is not one of these goals goes to SWI-Prolog's own help.

help :-
    forall(( goal(_, Modes, [Summary|_]), member(Mode, Modes) ),
           format("~w~t~53|~w~n", [Mode, Summary])),
    format("~nWords is a string, a list that may have variables or an open tail, or unbound.~n"),
    format("make reloads the grammars and files that were edited.~n"),
    format("help(parse) says more about a goal. halt, or Ctrl-D, leaves.~n").

help(Topic) :-
    nonvar(Topic),
    member(Topic, [Name, Name/_, Name//_]),
    atom(Name),
    goal(Name, _, _),
    !,
    forall(goal(Name, Modes, Lines),
           ( forall(member(Mode, Modes), writeln(Mode)),
             forall(member(Line, Lines), format("    ~w~n", [Line]))
           )).
help(Topic) :-
    use_module(library(help), []),
    prolog_help:help(Topic).

goal(Name, Modes, Lines) :-
    findall(File, goal_file(_, File), Found),
    list_to_set(Found, Files),
    member(File, Files),
    file_comments(File, Comments),
    member(Comment, Comments),
    split_string(Comment, "\n", "", All),
    convlist(after("%!  "), All, Modes),
    Modes = [First|_],
    split_string(First, "( ", "", [Written|_]),
    atom_string(Name, Written),
    once(goal_file(Name, File)),
    convlist(after("%   "), All, Lines).

goal_file(Name, File) :-
    module_property(horngram_goals, exports(Exports)),
    member(Name/Arity, Exports),
    functor(Head, Name, Arity),
    predicate_property(horngram_goals:Head, file(File)).

after(Start, Line, Rest) :-
    string_concat(Start, Rest, Line).

file_comments(File, Comments) :-
    setup_call_cleanup(open(File, read, Stream, [encoding(utf8)]),
                       findall(Comment, stream_comment(Stream, Comment), Comments),
                       close(Stream)).

stream_comment(Stream, Comment) :-
    repeat,
    read_term(Stream, Term, [comments(Comments), module(system)]),
    (   Term == end_of_file
    ->  !,
        fail
    ;   member(_-Comment, Comments)
    ).
