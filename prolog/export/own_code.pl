/** <module> The author's own Prolog, in a module of its own within an exported program

So its names cannot clash with those of the libraries. The grammar's clauses, which come
after it, are read with its operators.
*/

begin_code(Inner) :-
    context_module(Here),
    style_check(-singleton),
    assertz((Inner:end_code :- Here:leave_code(Inner))),
    '$set_source_module'(Inner).

leave_code(Inner) :-
    context_module(Here),
    '$set_source_module'(Here),
    set_prolog_flag(double_quotes, string),
    forall(( current_op(Priority, Type, Inner:Name), \+ current_op(Priority, Type, Here:Name) ),
           op(Priority, Type, Here:Name)).
