:- module(horngram_shell, []).
:- set_prolog_flag(generate_debug_info, false).
:- use_module(library(apply), [exclude/3]).
:- use_module(library(lists), [member/2]).
:- use_module(library(socket), [tcp_connect/3]).
:- use_module('../bridge/json_text').
:- use_module('../bridge/tokens').
:- use_module('../common/alternatives').
:- use_module(client).
:- use_module(user:goals).
:- use_module(user:help).

/** <module> `horngram shell`: the SWI-Prolog toplevel, with Python to answer its goals

HORNGRAM_SHELL holds shell(Port, Password, Greeting, Goals). With a goal in Goals,
its answers are printed and there is no toplevel.

Each line to Python is a request, and a newer one stops the work on an older. So an
empty line cancels. A reply is Number-Reply, and one that is late is passed over.
*/

:- public main/0.

%!  main is det.

main :-
    set_prolog_gc_thread(false),        % A busy one can keep halt/1 from flushing the output.
    forall(member(Stream, [user_input, user_output, user_error]),
           set_stream(Stream, encoding(utf8))),
    getenv('HORNGRAM_SHELL', Text),
    unsetenv('HORNGRAM_SHELL'),
    term_string(shell(Port, Password, Greeting, Goals), Text),
    tcp_connect(ip(127, 0, 0, 1):Port, Python, [bypass_proxy(true), nodelay(true)]),
    set_stream(Python, encoding(utf8)),
    send_line(Python, Password),
    connect(untraced_exchange(Python)),
    (   Goals = [Goal]
    ->  print_answers(Goal, Status),
        halt(Status)
    ;   set_prolog_flag(answer_write_options, [quoted(true), portray(true), spacing(next_argument)]),
        format(user_error, "~w~n", [Greeting])
    ).

untraced_exchange(Python, Request, Reply) :-
    notrace(exchange(Python, Request, Reply)).

exchange(Python, Request, Reply) :-
    flag(horngram_request, Number, Number + 1),
    terms_tokens([Number, Request], Tokens),
    json_text(Tokens, Line),
    flush_output(user_output),
    with_mutex(horngram_shell,
               catch(( send_line(Python, Line), reply(Python, Number, Reply) ),
                     Stop,
                     ( catch(send_line(Python, ""), error(_, _), true), throw(Stop) ))).

send_line(Python, Line) :-
    sig_atomic(( format(Python, "~w~n", [Line]), flush_output(Python) )).

% Reading cannot be taken up again after Ctrl-C, but waiting can.
reply(Python, Number, Reply) :-
    (   wait_for_input([Python], [_], 0.1)
    ->  sig_atomic(( read_term(Python, Term, []), get_char(Python, _) ))
    ;   Term = none
    ),
    (   Term = Number-Found
    ->  Reply = Found
    ;   Term == end_of_file
    ->  Reply = failed(error, 'the process that answers for the grammars has ended')
    ;   reply(Python, Number, Reply)
    ).

% The status is that of the commands: 0 some answer, 1 none, 2 an error, 3 a limit.
print_answers(Text, Status) :-
    Printed = printed(none),
    catch(( term_string(Written, Text, [variable_names(Bindings)]),
            expand_goal(Written, Goal),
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
