:- module(horngram_dcg_statements,
          [ statements/3,               % +Text, -Statements, -Quotes
            argument_places/3,          % +Term, +Place, -Places
            offset/2,                   % +Place, -Offset
            refuse/3                    % +Place, +Format, +Arguments
          ]).
:- use_module(library(apply), [foldl/4, maplist/2]).
:- use_module(library(error), [must_be/2]).
:- use_module(library(lists), [member/2]).
:- use_module(library(modules), [in_temporary_module/3]).

/** <module> Reads a Prolog text as consulting would, but runs nothing

Operators and the flags for quotes hold for the rest of the text, and nowhere else.
A Place is an offset, or what read_term/3 gives as subterm_positions.
*/

%!  statements(+Text, -Statements, -Quotes) is det.
%
%   Each is statement(Term, Place, End, VariableNames). Quotes is the last value of
%   the flag double_quotes.
%
%   @throws refused(Offset, Message)

statements(Text, Statements, Quotes) :-
    setup_call_cleanup(
        open_string(Text, Stream),
        in_temporary_module(Module,
                            set_module(Module:base(system)),
                            read_all(Stream, Module, quotes(string, codes), Statements, Quotes)),
        close(Stream)).

read_all(Stream, Module, quotes(Double, Back), Statements, Quotes) :-
    catch(read_term(Stream, Term,
                    [ module(Module), double_quotes(Double), back_quotes(Back),
                      subterm_positions(Place), variable_names(Names), quasi_quotations(Quoted)
                    ]),
          error(Formal, Context),
          unreadable(Formal, Context, Stream)),
    (   Term == end_of_file
    ->  Statements = [],
        Quotes = Double
    ;   Quoted \== []
    ->  refuse(Place, "a quasi quotation runs code to be read", [])
    ;   character_count(Stream, End),
        Statements = [statement(Term, Place, End, Names)|Later],
        (   subsumes_term((:- _), Term)
        ->  Term = (:- Directive),
            catch(honour(Module, Directive, quotes(Double, Back), Next),
                  error(_, _),
                  refuse(Place, "this directive is malformed", []))
        ;   Next = quotes(Double, Back)
        ),
        read_all(Stream, Module, Next, Later, Quotes)
    ).

unreadable(resource_error(What), Context, _) :-
    !,
    throw(error(resource_error(What), Context)).
unreadable(Formal, Context, Stream) :-
    (   subsumes_term(stream(_, _, _, _), Context)
    ->  arg(4, Context, Offset)
    ;   character_count(Stream, Offset)
    ),
    phrase(prolog:translate_message(error(Formal, _)), Lines),
    with_output_to(string(Whole), print_message_lines(current_output, '', Lines)),
    normalize_space(string(Text), Whole),
    string_lower(Text, Message),
    refuse(Offset, "~w", [Message]).

honour(_, Directive, _, _) :-
    must_be(callable, Directive),
    fail.
honour(Module, (First, Second), Quotes0, Quotes) :-
    !,
    foldl(honour(Module), [First, Second], Quotes0, Quotes).
honour(_, set_prolog_flag(double_quotes, Double), quotes(_, Back), quotes(Double, Back)) :-
    !,
    must_be(oneof([codes, chars, atom, string]), Double).
honour(_, set_prolog_flag(back_quotes, Back), quotes(Double, _), quotes(Double, Back)) :-
    !,
    must_be(oneof([codes, chars, string, symbol_char]), Back).
honour(Module, Directive, Quotes, Quotes) :-
    forall(operator(Directive, op(Priority, Type, Qualified)),
           ( strip_module(Qualified, _, Names),
             ( is_list(Names) -> maplist(must_be(atom), Names) ; must_be(atom, Names) ),
             op(Priority, Type, Module:Names)
           )).

operator(op(Priority, Type, Names), op(Priority, Type, Names)).
operator(module(_, Exports), Operator) :-
    must_be(list, Exports),
    Operator = op(_, _, _),
    member(Operator, Exports).
operator(use_module(library(Name)), Operator) :-
    absolute_file_name(library(Name), Path, [file_type(prolog), access(read), file_errors(fail)]),
    setup_call_cleanup(open(Path, read, Stream), module_header(Stream, Header), close(Stream)),
    operator(Header, Operator).

module_header(Stream, Header) :-
    read_term(Stream, (:- Directive), [syntax_errors(quiet)]),
    (   Directive = encoding(Encoding)
    ->  set_stream(Stream, encoding(Encoding)),
        module_header(Stream, Header)
    ;   Directive = module(_, _),
        Header = Directive
    ).

%!  argument_places(+Term, +Place, -Places) is det.

argument_places(Term, parentheses_term_position(_, _, Inner), Places) :-
    !,
    argument_places(Term, Inner, Places).
argument_places(_, term_position(_, _, _, _, Places), Places) :-
    !.
argument_places(Term, Place, Places) :-
    compound_name_arity(Term, _, Arity),
    length(Places, Arity),
    offset(Place, Offset),
    maplist(=(Offset), Places).

%!  offset(+Place, -Offset) is det.

offset(Place, Offset) :-
    (   integer(Place)
    ->  Offset = Place
    ;   arg(1, Place, Offset)
    ).

%!  refuse(+Place, +Format, +Arguments)

refuse(Place, Format, Arguments) :-
    offset(Place, Offset),
    format(atom(Message), Format, Arguments),
    throw(refused(Offset, Message)).
