:- module(horngram_nonterminals,
          [ offer_dcg/1,                % +Module
            renew_dcgs/0
          ]).
:- set_prolog_flag(generate_debug_info, false).
:- use_module(library(apply), [foldl/5, maplist/3]).
:- use_module(library(error), [must_be/2]).
:- use_module(library(lists), [append/3, member/2]).
:- use_module(client).
:- autoload('../bridge/user_code', [load_file_text/3]).

/** <module> phrase/2,3 for the nonterminals of a DCG

They are no predicates, so they may have any name, such as length//0 or count//0.

Where a grammar's words are all known, derives/3 answers, and so a search ends that
plain tabling would never finish. Where a goal or a variable may take any term as a
word, which no sentence can spell, or a rule takes any closure, the rules run here as tabled clauses.
*/

:- public grammar_phrase/3, nonterminal/4, call_in/4, late_call/5, derived/5, finite/5.
:- dynamic dcg_rule/5, has_rules/1, has_dcg/1.
:- table derived/5.

%!  offer_dcg(+Module) is det.
%!  renew_dcgs is det.
%
%   If the grammar of Module is a DCG, Module gets the clauses of its file, and
%   phrase/2,3 of its own: an import would not override the system's.

offer_dcg(Module) :-
    forall(answer(Module, dcg_code, [Module], [Files]),
           ( forall(member([File, Text], Files), load_file_text(Module, File, Text)),
             offer_phrase(Module)
           )).

renew_dcgs :-
    forall(has_dcg(Module), offer_dcg(Module)).

offer_phrase(Module) :-
    (   has_dcg(Module)
    ->  true
    ;   define(Module, phrase(Body, Words), grammar_phrase(Module:Body, Words, [])),
        define(Module, phrase(Body, Words, Rest), grammar_phrase(Module:Body, Words, Rest)),
        assertz(has_dcg(Module))
    ).

define(Module, Head, Goal) :-
    redefine_system_predicate(Module:Head),
    assertz(Module:(Head :- horngram_nonterminals:Goal)),
    functor(Head, Name, Arity),
    compile_predicates([Module:Name/Arity]).

%!  grammar_phrase(+Module:Body, ?Words, ?Rest) is nondet.
%
%   The answers are those that SWI-Prolog gives with all nonterminals tabled. One that
%   the user has defined comes first.

grammar_phrase(Qualified, Words, Rest) :-
    strip_module(Qualified, Module, Body),
    (   callable(Body),
        \+ is_users(Module, Body),
        loaded_dcg(Module, Dcg)
    ->  redirected(Body, Dcg, Redirected)
    ;   Redirected = Body
    ),
    phrase(Module:Redirected, Words, Rest).

is_users(Module, Nonterminal) :-
    functor(Nonterminal, Name, Arity, _),
    Name \== phrase,
    Whole is Arity + 2,
    current_predicate(Module:Name/Whole),
    functor(Head, Name, Whole),
    predicate_property(Module:Head, implementation_module(Owner)),
    module_property(Owner, class(user)),
    \+ sub_atom(Owner, 0, _, _, horngram_).

% Route is known(Spellings), tabled(Key), or inside(Key) for the bodies of those clauses.
loaded_dcg(Module, dcg(Module, Categories, Route)) :-
    is_connected,
    \+ nb_current(horngram_job, _),     % Python is waiting for this very thread.
    once(answer(Module, nonterminals, [], [Categories, Route])),
    (   Route = tabled(Key)
    ->  with_mutex(horngram_nonterminals, fetch_rules(Module, Categories, Key)),
        abolish_table_subgoals(derived(_, _, _, _, _))     % Goals may see new facts.
    ;   true
    ).

fetch_rules(Module, Categories, Key) :-
    (   has_rules(Key)
    ->  true
    ;   findall(Clause,
                ( answer(Module, dcg_rules, [], [(Head --> Body)]),
                  redirected(Body, dcg(Caller, Categories, inside(Key)), Redirected),
                  plain(Head, Plain),
                  dcg_translate_rule((dcg_rule(Plain, Key, Caller) --> Redirected), Clause)
                ),
                Clauses),
        sig_atomic(( forall(member(Clause, Clauses), assertz(Clause)), assertz(has_rules(Key)) ))
    ).

derived(Nonterminal, Key, Module, Words, Rest) :-
    dcg_rule(Nonterminal, Key, Module, Words, Rest).

redirected(Body, Dcg, Redirected) :-
    Dcg = dcg(Module, Categories, Route),
    (   var(Body)
    ->  Redirected = horngram_nonterminals:late_call(Dcg, Body, [])
    ;   \+ callable(Body)
    ->  Redirected = Body
    ;   is_control(Body)
    ->  Body =.. [Name|Parts],
        maplist(redirected_in(Dcg), Parts, Redirections),
        Redirected =.. [Name|Redirections]
    ;   Body = {Goal}
    ->  ( Route = inside(_) -> Redirected = {Module:Goal} ; Redirected = Body )
    ;   plain(Body, Plain),
        Plain =.. [Name|Arguments],
        (   Name == call,
            Arguments = [Closure|Added]
        ->  (   callable(Closure), Closure \= _:_
            ->  extended(Closure, Added, Call),
                redirected(Call, Dcg, Redirected)
            ;   Redirected = horngram_nonterminals:late_call(Dcg, Closure, Added)
            )
        ;   length(Arguments, Arity),
            memberchk([Name, Arity, Category], Categories),
            ( Route = inside(_) ; \+ is_users(Module, Plain) )
        ->  route_call(Route, Module, Category, Plain, Redirected)
        ;   Route = inside(_),
            \+ is_list(Body)
        ->  Redirected = horngram_nonterminals:call_in(Module, Body)
        ;   Redirected = Body
        )
    ).

redirected_in(Dcg, Body, Redirected) :-
    redirected(Body, Dcg, Redirected).

is_control((_, _)).
is_control((_ ; _)).
is_control('|'(_, _)).
is_control((_ -> _)).
is_control((_ *-> _)).
is_control(\+ _).

% np() is np.
plain(Term, Plain) :-
    (   compound(Term),
        compound_name_arity(Term, Name, 0)
    ->  Plain = Name
    ;   Plain = Term
    ).

extended(Closure, Added, Call) :-
    plain(Closure, Plain),
    Plain =.. Given,
    append(Given, Added, All),
    Call =.. All.

call_in(Module, Body, Words, Rest) :-
    phrase(Module:Body, Words, Rest).

late_call(Dcg, Qualified, Added, Words, Rest) :-
    arg(1, Dcg, Context),
    strip_module(Context:Qualified, Module, Closure),
    must_be(nonvar, Closure),
    ( Added == [] -> Call = Closure ; extended(Closure, Added, Call) ),
    (   Module == Context
    ->  redirected(Call, Dcg, Redirected),
        phrase(Module:Redirected, Words, Rest)
    ;   grammar_phrase(Module:Call, Words, Rest)
    ).

route_call(known(Spellings), Module, Category, Call,
           horngram_nonterminals:nonterminal(Module:Category-Spellings, Call)).
route_call(tabled(Key), Module, _, Call, horngram_nonterminals:finite(Call, Key, Module)).
route_call(inside(Key), Module, _, Call, horngram_nonterminals:derived(Call, Key, Module)).

% With the occurs check, as on the other route. A table could not hold a cyclic term.
finite(Call, Key, Module, Words, Rest) :-
    Goal = derived(Call, Key, Module, Words, Rest),
    current_prolog_flag(occurs_check, Before),
    setup_call_cleanup(set_prolog_flag(occurs_check, true),
                       findall(Goal, Goal, Answers),
                       set_prolog_flag(occurs_check, Before)),
    member(Goal, Answers).

nonterminal(Module:Category-Spellings, Call, Terms, Rest) :-
    Call =.. [_|Arguments],
    foldl(numbered, Arguments, Pairs, 1, _),
    dict_pairs(Features, features, Pairs),
    beginning(Terms, Spellings, Words, Rest),
    horngram_goals:derives(Module:Category, Features, [Words]),
    maplist(terminal(Spellings), Words, Taken),
    append(Taken, Rest, Terms).

numbered(Argument, Number-Argument, Number, Next) :-
    Next is Number + 1.

% Words spell some of the terms that are there; or all of them, and then any more.
beginning(Terms, Spellings, Words, Rest) :-
    (   var(Terms)
    ->  true
    ;   Words = [],
        Rest = Terms
    ;   Terms = [Term|Later],
        Words = [Word|More],
        spelling(Spellings, Term, Word),
        beginning(Later, Spellings, More, Rest)
    ).

spelling(Spellings, Term, Word) :-
    (   \+ ground(Term)
    ->  true
    ;   memberchk(Word-Term, Spellings)
    ->  true
    ;   atom(Term),
        \+ memberchk(Term-_, Spellings),
        Word = Term
    ).

terminal(Spellings, Word, Term) :-
    (   memberchk(Word-Other, Spellings)
    ->  Term = Other
    ;   Term = Word
    ).
