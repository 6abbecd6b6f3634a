:- module(horngram_braces,
          [ braces/5                    % :Where, +Code, +Ranges, ?Features, -Values
          ]).
:- use_module(library(apply), [convlist/3, maplist/2, maplist/3]).
:- use_module('../bridge/tokens').
:- use_module('../common/alternatives').
:- use_module('../common/choices').
:- use_module('../common/ranges').

/** <module> The Prolog goals that a clause has in braces

They run in a module of their own, with the predicates of the grammar's own_code(File,
Text). In a feature, a number is the atom that spells it, so that it unifies with
what the grammar writes. Any other term is computed(Term).
*/

:- public check_code/3.
:- meta_predicate braces(:, +, +, ?, -).
:- thread_local read_code/4, load_error/2.

%!  braces(:Where, +Code, +Ranges, ?Features, -Values) is nondet.
%
%   Ranges has Name=Range. Each argument of Features is value(Name, Domain, Term),
%   for the variable that Code calls _F_Name. Values has [Name, Kind, Text] for each
%   that has a value, where Kind is `atom` or `term`.

braces(Grammar:Where, Code, Ranges, Features, Values) :-
    code_goal(Grammar, Code, Goal, Variables),
    maplist(bind_range(Variables), Ranges),
    compound_name_arguments(Features, _, Slots),
    maplist(slot_variable(Variables), Slots, Pairs),
    catch(Goal, Error, blame(Where, Error)),
    maplist(store, Pairs),
    findall(Name-Value, member(value(Name, _, _)-Value, Pairs), Named),
    dict_pairs(Dict, values, Named),
    horngram_alternatives:portable(Dict, Ground),
    horngram_tokens:terms_tokens([Ground], Values).

code_goal(Grammar, Code, Module:Goal, Variables) :-
    own_module(Grammar, Module),
    (   read_code(Code, Module, Goal, Variables)
    ->  true
    ;   term_string(Written, Code, [variable_names(Variables), module(Module)]),
        must_be(callable, Written),
        expand_goal(Written, Goal),
        assertz(read_code(Code, Module, Goal, Variables))
    ).

bind_range(Variables, Name=(Start-End)) :-
    Last is End - 1,
    findall(Word, ( between(Start, Last, Position), word(Word, Position-_) ), Words),
    ignore(memberchk(Name=Words, Variables)).

slot_variable(Variables, Slot, Slot-Value) :-
    Slot = value(Name, Domain, Term),
    atom_concat('_F_', Name, Variable),
    memberchk(Variable=Value, Variables),
    (   var(Term)
    ->  true
    ;   choice_atoms(Domain, Term, Atoms)
    ->  ignore(( Atoms = [Atom], numeral(Atom, Value) ))
    ;   Value = Term
    ).

numeral(Atom, Value) :-
    (   atom_number(Atom, Number),
        format(atom(Atom), "~w", [Number])
    ->  Value = Number
    ;   Value = Atom
    ).

store(value(_, Domain, Term)-Value) :-
    (   var(Value)
    ->  true
    ;   ( atom(Value) ; number(Value) )
    ->  format(atom(Atom), "~w", [Value]),
        ( memberchk(Atom, Domain) -> atom_choice(Domain, Atom, Term) ; numeral(Atom, Term) )
    ;   Term = Value
    ).

blame(Where, Error) :-
    (   passes_through(Error)
    ->  throw(Error)
    ;   error_line(Error, Text),
        format(atom(Message), "~w: the goal of this clause raised an error: ~w", [Where, Text]),
        throw(error(horngram(clause, Message), _))
    ).

passes_through(error(resource_error(_), _)).
passes_through(horngram(_)).
passes_through(unwind(_)).
passes_through('$aborted').
passes_through(inference_limit_exceeded).
passes_through(time_limit_exceeded).

error_line(Error, Text) :-
    (   Error = error(syntax_error(What), _)
    ->  Message = error(syntax_error(What), _)
    ;   Error = error(_, _)
    ->  Message = Error
    ;   Message = format("~q", [Error])
    ),
    phrase(prolog:translate_message(Message), Lines),
    with_output_to(string(Whole), print_message_lines(current_output, '', Lines)),
    normalize_space(string(Text), Whole).

own_module(Grammar, Module) :-
    (   Grammar:code_module(Module)
    ->  true
    ;   gensym(grammar_code_, Module),
        forall(Grammar:own_code(File, Text), load_code(Module, File, Text)),
        assertz(Grammar:code_module(Module))
    ).

% Prolog loads a file into one module only, so each load gets a name of its own.
load_code(Module, File, Text) :-
    atomic_list_concat([File, Module], '#', Id),
    retractall(load_error(_, _)),
    setup_call_cleanup(
        ( open_string(Text, Stream),
          asserta((user:thread_message_hook(Error, error, _) :- note_error(Error)), Hook)
        ),
        load_files(Module:Id, [stream(Stream), redefine_module(true)]),
        ( erase(Hook), close(Stream) )),
    (   load_error(Line, Error)
    ->  error_line(Error, Cause),
        format(atom(Message), "~w:~d: ~w", [File, Line, Cause]),
        throw(error(horngram(clause, Message), _))
    ;   true
    ).

note_error(Error) :-
    (   Error = error(syntax_error(_), Place),
        ( Place = stream(_, Line, _, _) ; Place = file(_, Line, _, _) )
    ->  true
    ;   source_location(_, Line)
    ->  true
    ;   Line = 1
    ),
    assertz(load_error(Line, Error)).

%!  check_code(+Grammar, +Codes, -Result) is det.
%
%   Loads the grammar's own code and reads each Where-Code, so that errors show now.

check_code(Grammar, Codes, 0) :-
    own_module(Grammar, _),
    maplist(check_goal(Grammar), Codes).

check_goal(Grammar, Where-Code) :-
    catch(code_goal(Grammar, Code, _, _),
          error(Formal, _),
          ( error_line(error(Formal, _), Text),
            format(atom(Message), "~w: in braces: ~w", [Where, Text]),
            throw(error(horngram(clause, Message), _))
          )).

:- multifile prolog:error_message//1.

prolog:error_message(horngram(clause, Message)) -->
    [ '~w'-[Message] ].
