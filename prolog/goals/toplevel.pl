:- module(horngram_toplevel,
          [ limit_goals/1,              % +Seconds
            run_or_halt/1,              % :Goal
            consult_files/2,            % +Files, -Errors
            print_answers/2,            % +Text, -Status
            prepare_toplevel/0
          ]).
:- set_module(base(system)).
:- set_prolog_flag(generate_debug_info, false).
:- use_module(library(apply), [exclude/3]).
:- use_module(library(lists), [member/2]).
:- autoload(library(time), [alarm/4, install_alarm/2, remove_alarm/1, uninstall_alarm/1]).
:- use_module('../common/alternatives').

/** <module> Runs the shell's goals: at a terminal, from a pipe, or from -g

A status is that of the commands: 0 some answer, 1 none, 2 an error, 3 a limit.
*/

:- public read_goals/0.
:- meta_predicate run_or_halt(0), limited(0).
:- dynamic time_limit/1.

%!  limit_goals(+Seconds) is det.
%
%   Seconds is a number, or `none`.

limit_goals(none) :-
    !.
limit_goals(Seconds) :-
    assertz(time_limit(Seconds)).

% The clock stands still between an answer and the request for the next.
limited(Goal) :-
    (   time_limit(Seconds)
    ->  ( Seconds =:= round(Seconds) -> Shown is round(Seconds) ; Shown = Seconds ),
        format(atom(Message), "gave up after ~w seconds", [Shown]),
        catch(setup_call_cleanup(alarm(Seconds, throw(time_limit_exceeded), Alarm, [install(false)]),
                                 timed(Goal, Alarm, clock(Seconds, _)),
                                 remove_alarm(Alarm)),
              time_limit_exceeded,
              throw(error(horngram(limit, Message), _)))
    ;   call(Goal)
    ).

timed(Goal, Alarm, Clock) :-
    start_clock(Alarm, Clock),
    call_cleanup(Goal, Kind = last),
    stop_clock(Alarm, Clock),
    (   Kind == last
    ->  true
    ;   (   true
        ;   start_clock(Alarm, Clock),
            fail
        )
    ).

start_clock(Alarm, Clock) :-
    arg(1, Clock, Left),
    get_time(Now),
    End is Now + Left,
    nb_setarg(2, Clock, End),
    install_alarm(Alarm, Left).

stop_clock(Alarm, Clock) :-
    uninstall_alarm(Alarm),
    arg(2, Clock, End),
    get_time(Now),
    Left is max(End - Now, 0),
    nb_setarg(1, Clock, Left).

%!  run_or_halt(:Goal) is det.

run_or_halt(Goal) :-
    catch(Goal, Error, ( report(Error, Status), halt(Status) )).

%!  consult_files(+Files, -Errors) is det.

consult_files(Files, Errors) :-
    statistics(errors, Before),
    forall(member(File, Files), catch(limited(load_files(user:File, [])), Error, report(Error, _))),
    statistics(errors, After),
    Errors is After - Before.

%!  prepare_toplevel is det.
%
%   SWI-Prolog's own would take the text of a piped goal as keys, in reply to the goal before.

prepare_toplevel :-
    (   stream_property(user_input, tty(true))
    ->  set_prolog_flag(answer_write_options, [quoted(true), portray(true), spacing(next_argument)]),
        forall(time_limit(_),
               assertz((user:expand_query(Query, Goal, Names, Bindings) :-
                            limited_query(Query, Goal, Names, Bindings))))
    ;   redefine_system_predicate(user:abort),     % It would drop the input that is waiting.
        assertz((user:abort :- throw(error(horngram(error, 'the goal was aborted'), _)))),
        set_prolog_flag(toplevel_goal, horngram_toplevel:read_goals)
    ).

limited_query(Query, horngram_toplevel:limited(Module:Goal), Names, Bindings) :-
    nonvar(Query),
    Query \== end_of_file,
    '$current_typein_module'(Module),
    (   catch(toplevel_variables:expand_query(Query, Goal, Names, Bindings),  % For $X.
              error(existence_error(procedure, _), _),
              fail)
    ->  true
    ;   Goal-Bindings = Query-Names
    ).

read_goals :-
    prompt(_, ''),
    repeat,
    catch(read_term(user_input, Goal, [variable_names(Bindings), module(user)]),
          error(syntax_error(What), Where),
          ( report(error(syntax_error(What), Where), _), fail )),
    (   Goal == end_of_file
    ->  halt(0)
    ;   catch(answers(Goal, Bindings, wants_more, _), Error, report(Error, _)),
        flush_output(user_output),
        fail
    ).

wants_more :-
    flush_output(user_output),
    peek_char(user_input, Char),
    (   Char == (;)
    ->  get_char(user_input, _)
    ;   Char \== end_of_file,
        char_type(Char, space),
        get_char(user_input, _),
        wants_more
    ).

%!  print_answers(+Text, -Status) is det.

print_answers(Text, Status) :-
    catch(( term_string(Goal, Text, [variable_names(Bindings), module(user)]),
            answers(Goal, Bindings, true, Status)
          ),
          Error,
          report(Error, Status)).

% After each answer that may not be the last, More says whether to go on.
answers(Written, Bindings, More, Status) :-
    must_be(callable, Written),
    expand_goal(Written, Goal),
    Outcome = status(1),
    (   call_cleanup(limited(user:Goal), Kind = last),
        print_answer(Bindings),
        nb_setarg(1, Outcome, 0),
        ( Kind == last ; \+ More )
    ->  Status = 0
    ;   Outcome = status(Status),
        (   ( Status == 1 ; More \== true )
        ->  format("false.~n")
        ;   true
        )
    ).

report(unwind(Reason), _) :-
    !,
    throw(unwind(Reason)).
report(error(existence_error(procedure, Missing), Context), Status) :-
    nonvar(Context),                    % It would name this file's own calls.
    Context = context(Module:_, _),
    memberchk(Module, [system, horngram_toplevel]),
    !,
    report(error(existence_error(procedure, Missing), _), Status).
report(Error, Status) :-
    (   Error = error(_, _)
    ->  print_message(error, Error)
    ;   print_message(error, unhandled_exception(Error))
    ),
    (   ( Error = error(resource_error(_), _) ; Error = error(horngram(limit, _), _) )
    ->  Status = 3
    ;   Status = 2
    ).

print_answer(Bindings) :-
    alternatives_as_lists(Bindings, Plain),
    exclude(unreported, Plain, Shown),
    print_bindings(Shown).

unreported(Name=Value) :-
    (   var(Value)
    ->  true
    ;   sub_atom(Name, 0, 1, _, '_')
    ).

print_bindings([]) :-
    format("true.~n").
print_bindings([Name=Value|Rest]) :-
    format("~w = ~W", [Name, Value, [quoted(true), spacing(next_argument), priority(699)]]),
    (   Rest == []
    ->  format(".~n")
    ;   format(", "),
        print_bindings(Rest)
    ).
