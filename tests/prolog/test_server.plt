:- begin_tests(server).
:- use_module('../../prolog/bridge/json_text').
:- use_module('../../prolog/bridge/server').

test(json, Text == "[1,[],\"a\\u0022\\u000a\",[[2,3]]]") :-
    json_text([1, [], 'a"\n', rows([[2, 3]])], Text).

test(result, Reply == "[\"ok\",0]") :-
    answer("job(1, server, forget_tables).", Reply).

test(an_error_is_a_reply) :-
    answer("job(1, server, no_such_goal).", Reply),
    once(sub_string(Reply, 0, _, _, "[\"error\"")).

:- end_tests(server).
