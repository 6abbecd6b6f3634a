:- module(horngram_shell, []).
:- set_prolog_flag(generate_debug_info, false).
:- use_module(library(lists), [member/2]).
:- use_module(library(socket), [tcp_connect/3]).
:- use_module('../bridge/json_text').
:- use_module('../bridge/tokens').
:- use_module(client).
:- use_module(nonterminals).
:- use_module(toplevel).
:- autoload('../bridge/remote', [serve_python/1]).
:- use_module(user:goals).
:- use_module(user:help).

/** <module> `horngram shell`: the SWI-Prolog toplevel, with Python to answer its goals

HORNGRAM_SHELL holds shell(Port, Password, Engines, Greeting, Goals, Files, Seconds).
With a goal in Goals, its answers are printed and there is no toplevel. Engines is
the number of threads that Python gets here, so that a grammar's code sees the user's.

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
    term_string(shell(Port, Password, Engines, Greeting, Goals, Files, Seconds), Text),
    connection(Port, Password, Python),
    forall(between(1, Engines, _), ( connection(Port, Password, Jobs), serve_python(Jobs) )),
    connect(untraced_exchange(Python)),
    run_or_halt(( forall(answer(user, code, [], _), true), offer_dcg(user) )),
    limit_goals(Seconds),
    consult_files(Files, Errors),
    (   Goals = [Goal]
    ->  (   Errors > 0
        ->  Status = 2
        ;   print_answers(Goal, Status)
        ),
        halt(Status)
    ;   format(user_error, "~w~n", [Greeting]),
        prepare_toplevel
    ).

connection(Port, Password, Python) :-
    tcp_connect(ip(127, 0, 0, 1):Port, Python, [bypass_proxy(true), nodelay(true)]),
    set_stream(Python, encoding(utf8)),
    set_stream(Python, newline(posix)),
    send_line(Python, Password).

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
