:- module(horngram_server,
          [ answer/2                    % +Request, -Reply
          ]).
:- use_module(library(lists), [member/2]).
:- use_module(library(apply), [maplist/2]).
:- use_module(grammars).
:- use_module(json_text).

/** <module> The one entry point between Python and Prolog

A request is one string: job(Number, File, Goal), a full stop, and whatever else
Goal reads from the stream in its variable Input. Goal is called in the module
of File with one more argument, its result. The reply is one JSON string:
["ok", Result], or the kind of error and its message. A Goal of the form
counted(Limit, Goal) gets only so many inferences, and the reply adds how many
it took.
*/

:- public answer/2, set_up/2, interrupt/3, load/4, add/3, unload/2, recognize/4, chart_edges/5, graph/4,
          items/3, longest_piece/3, forget_tables/1.

%!  answer(+Request:string, -Reply:string) is det.

answer(Request, Reply) :-
    catch(setup_call_cleanup(open_string(Request, Input),
                             run(Input, Reply),
                             ( nb_setval(horngram_job, none), close(Input) )),
          Error,
          failure(Error, Reply)),
    flush_output(user_output).

run(Input, Reply) :-
    read_term(Input, job(Job, File, Goal), [variable_names(Names), module(system)]),
    ignore(memberchk('Input'=Input, Names)),
    job_module(File, Module),
    nb_setval(horngram_job, Job),
    (   results(Goal, Module, Results)
    ->  json_text([ok|Results], Reply)
    ;   throw(error(goal_failed(Goal), _))
    ),
    nb_setval(horngram_job, none).

results(counted(Limit, Goal), Module, [Result, Inferences]) :-
    !,
    statistics(inferences, Before),
    call_with_inference_limit(call(Module:Goal, Result), Limit, Outcome),
    (   Outcome == inference_limit_exceeded
    ->  throw(error(horngram(effort, ""), _))
    ;   statistics(inferences, After),
        Inferences is After - Before
    ).
results(Goal, Module, [Result]) :-
    call(Module:Goal, Result).

job_module(File, Module) :-
    atom_concat(horngram_, File, Module),
    (   module_property(Module, file(_))
    ->  true
    ;   load_library(user, File, [])
    ).

failure(Error, Reply) :-
    abolish_private_tables,
    garbage_collect,
    trim_stacks,
    trim_heap,
    error_kind(Error, Kind),
    error_text(Error, Text),
    json_text([Kind, Text], Reply).

error_kind(horngram(stopped), stopped) :- !.
error_kind(horngram(inconsistent), inconsistent) :- !.
error_kind(horngram(feature_size(_)), limit) :- !.
error_kind(horngram(wordless(_, _)), limit) :- !.
error_kind(error(horngram(Kind, _), _), Kind) :- !.
error_kind(error(resource_error(_), _), memory) :- !.
error_kind(_, error).

error_text(error(resource_error(Resource), _), Text) :-
    !,
    term_string(Resource, Text).
error_text(error(horngram(_, Text), _), Text) :-
    !.
error_text(Error, Text) :-
    (   Error = error(_, _)
    ->  Message = Error
    ;   Error = horngram(_)
    ->  Message = Error
    ;   Message = unhandled_exception(Error)
    ),
    message_text(Message, Text).

message_text(Message, Text) :-
    phrase(prolog:translate_message(Message), Lines),
    with_output_to(string(Text), print_message_lines(current_output, '', Lines)).

%!  set_up(+Bytes, -Thread) is det.
%
%   Limits stacks and tables to Bytes, and gives the number of this thread.
%   Without a garbage collection thread, the process can fork.

set_up(Bytes, Thread) :-
    set_prolog_gc_thread(false),
    set_prolog_flag(stack_limit, Bytes),
    set_prolog_flag(table_space, Bytes),
    thread_self(Self),
    thread_property(Self, id(Thread)).

%!  interrupt(+Thread, +Job, -Result) is det.
%
%   From another thread: stops Job if Thread still runs it.

interrupt(Thread, Job, 0) :-
    thread_signal(Thread, stop(Job)).

stop(Job) :-
    (   nb_current(horngram_job, Job)
    ->  nb_setval(horngram_job, none),
        throw(horngram(stopped))
    ;   true
    ).

%!  load(+Grammar, +Strategy, +Input, -Result) is det.
%!  add(+Grammar, +Input, -Result) is det.
%!  unload(+Grammar, -Result) is det.

load(Grammar, Strategy, Input, 0) :-
    open_grammar(Grammar, Strategy),
    add_clauses(Grammar, Input).

add(Grammar, Input, 0) :-
    add_clauses(Grammar, Input).

unload(Grammar, 0) :-
    close_grammar(Grammar).

%!  recognize(+Grammar, +Start, +Words, -Accepted) is det.
%!  chart_edges(+Grammar, +Start, +Words, +Largest, -Edges) is det.
%!  graph(+Grammar, +Start, +Words, -Forest) is det.

recognize(Grammar, Start, Words, Accepted) :-
    Grammar:strategy(Strategy),
    (   Strategy:accepts(Grammar, Start, Words)
    ->  Accepted = 1
    ;   Accepted = 0
    ).

chart_edges(Grammar, Start, Words, Largest, Edges) :-
    in_strategy(horngram_bottom_up, chart_edges(Grammar, Start, Words, Largest, Edges)).

% A strategy is loaded with the first grammar that needs it, so make/0 must not look for it.
in_strategy(Module, Goal) :-
    call(Module:Goal).

graph(Grammar, Start, Words, Rows) :-
    in_strategy(horngram_tabled, graph(Grammar, Start, Words, Nodes)),
    findall([Spans, Lists],
            ( member(node(_, Ranges, Edges), Nodes),
              findall([From, To], member(From-To, Ranges), Spans),
              maplist(edge_row, Edges, Lists)
            ),
            Rows).

edge_row(Step-Children, [Label|Children]) :-
    (   Step = [Clause, Values]
    ->  horngram_tokens:terms_tokens([Values], Tokens),
        Label = [Clause, Tokens]
    ;   Label = Step
    ).

%!  items(+Grammar, +Words, -Items) is det.
%
%   Items has a predicate and its [Start, End] ranges for all that the chart holds.

items(Grammar, Words, Rows) :-
    Grammar:strategy(Strategy),
    Strategy:items(Grammar, Words, Items),
    length(Words, Length),
    findall([Predicate|Spans],
            ( member(Predicate-Ranges, Items),
              term_variables(Ranges, Anywhere),
              maplist(between(0, Length), Anywhere),
              findall([From, To], member(From-To, Ranges), Spans)
            ),
            Rows).

%!  longest_piece(+Grammar, +Words, -Piece) is det.
%
%   Piece is [Start, End, Predicates] for a longest range that some predicate
%   derives by itself, or [] if there is none.

longest_piece(Grammar, Words, Piece) :-
    Grammar:strategy(Strategy),
    Strategy:pieces(Grammar, Words, Items),
    findall(Length-Start, (member(_-[Start-End], Items), nonvar(Start), Length is Start - End), Sizes),
    (   msort(Sizes, [Longest-From|_]),
        Longest < 0
    ->  To is From - Longest,
        findall(Predicate, member(Predicate-[From-To], Items), Predicates),
        Piece = [From, To, Predicates]
    ;   Piece = []
    ).

forget_tables(0) :-
    abolish_private_tables.
