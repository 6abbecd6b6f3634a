:- module(horngram_remote,
          [ serve_python/1              % +Stream
          ]).
:- set_prolog_flag(generate_debug_info, false).
:- use_module(server).

/** <module> The server's jobs, for a Python in another process

A request and a reply are each a line with a number of characters, and then those.
*/

%!  serve_python(+Stream) is det.
%
%   Starts a thread that answers until Stream ends.

serve_python(Stream) :-
    thread_create(catch(jobs(Stream), _, true), _,
                  [detached(true), debug(false), c_stack(268_435_456)]).

jobs(Stream) :-
    repeat,
    read_string(Stream, "\n", "", End, Line),
    (   End == -1
    ->  !
    ;   number_string(Length, Line),
        read_string(Stream, Length, Request),
        answer(Request, Reply),
        string_length(Reply, Size),
        format(Stream, "~d~n~w", [Size, Reply]),
        flush_output(Stream),
        fail
    ).
