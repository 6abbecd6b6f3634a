:- module(horngram_client,
          [ answer/4,                   % +Module, +Question, +Arguments, ?Answer
            is_connected/0,
            connect/1                   % :Exchange
          ]).
:- set_prolog_flag(generate_debug_info, false).
:- use_module(library(lists), [member/2]).

/** <module> Puts a question to Python, and gives its answers on backtracking

A request is ask(Id, Modules, Question, Arguments) or more(Id), with the Ids of
the questions that have been abandoned since the last. The reply is last(Answers),
more(Answers), or failed(Kind, Message).
*/

:- meta_predicate connect(2).
:- dynamic abandoned/2.

%!  connect(:Exchange) is det.
%!  is_connected is semidet.
%
%   This thread, and those that it makes, send requests by call(Exchange, Request, Reply).

connect(Exchange) :-
    create_prolog_flag(horngram_exchange, Exchange, [type(term)]).

is_connected :-
    current_prolog_flag(horngram_exchange, _).

%!  answer(+Module, +Question, +Arguments, ?Answer) is nondet.

answer(Module, Question, Arguments, Answer) :-
    (   current_prolog_flag(horngram_exchange, Exchange)
    ->  true
    ;   throw(error(horngram(error, 'a grammar cannot be asked from its own code'), _))
    ),
    findall(Own, default_module(Module, Own), Modules),
    notrace(flag(horngram_question, Id, Id + 1)),
    exchange(Exchange, ask(Id, Modules, Question, Arguments), Reply),
    (   Reply = more(_)
    ->  call_cleanup(reply_answer(Reply, Exchange, Id, Answer), assertz(abandoned(Exchange, Id)))
    ;   reply_answer(Reply, Exchange, Id, Answer)
    ).

exchange(Exchange, Request, Reply) :-
    findall(Id, retract(abandoned(Exchange, Id)), Ids),
    call(Exchange, Request-Ids, Reply).

reply_answer(last(Answers), _, _, Answer) :-
    member(Answer, Answers).
reply_answer(more(Answers), Exchange, Id, Answer) :-
    (   member(Answer, Answers)
    ;   exchange(Exchange, more(Id), Reply),
        reply_answer(Reply, Exchange, Id, Answer)
    ).
reply_answer(failed(Kind, Message), _, _, _) :-
    throw(error(horngram(Kind, Message), _)).

:- multifile prolog:error_message//1.

prolog:error_message(horngram(_, Message)) -->
    [ '~w'-[Message] ].
