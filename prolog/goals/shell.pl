:- module(horngram_shell, []).
:- use_module(library(apply), [exclude/3]).
:- use_module(library(lists), [member/2]).
:- use_module('../bridge/grammars').

/** <module> `horngram shell`: a grammar in the SWI-Prolog toplevel

The one argument is a file, which is deleted once read. It holds the term
shell(Strategy, Help, Goals) and then the compiled grammar. With a goal in
Goals, its answers are printed and there is no toplevel.
*/

:- public main/0.

%!  main is det.

main :-
    set_prolog_gc_thread(false),        % A busy one can keep halt/1 from flushing the output.
    current_prolog_flag(argv, [File]),
    forall(member(Stream, [user_input, user_output, user_error]),
           set_stream(Stream, encoding(utf8))),
    setup_call_cleanup(open(File, read, Input, [encoding(utf8)]),
                       read_session(Input, Help, Goals),
                       close(Input)),
    delete_file(File),
    (   Goals = [Goal]
    ->  print_answers(Goal, Status),
        halt(Status)
    ;   set_prolog_flag(answer_write_options, [quoted(true), portray(true), spacing(next_argument)]),
        format(user_error, "~w~n", [Help])
    ).

read_session(Input, Help, Goals) :-
    read_term(Input, shell(Strategy, Help, Goals), []),
    (   Strategy == none
    ->  true
    ;   open_grammar(user, Strategy),
        add_clauses(user, Input)
    ).

% The status is that of the commands: 0 some answer, 1 none, 2 an error, 3 a limit.
print_answers(Text, Status) :-
    Printed = printed(none),
    catch(( term_string(Goal, Text, [variable_names(Bindings)]),
            forall(user:Goal, ( print_answer(Bindings), nb_setarg(1, Printed, some) )),
            Outcome = Printed
          ),
          Error,
          Outcome = raised(Error)),
    status(Outcome, Status).

status(printed(some), 0).
status(printed(none), 1) :-
    format("false.~n").
status(raised(unwind(Reason)), _) :-
    !,
    throw(unwind(Reason)).
status(raised(Error), Status) :-
    print_message(error, Error),
    (   ( Error = error(resource_error(_), _) ; Error = horngram(feature_size(_)) )
    ->  Status = 3
    ;   Status = 2
    ).

print_answer(Bindings) :-
    exclude(unreported, Bindings, Shown),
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
