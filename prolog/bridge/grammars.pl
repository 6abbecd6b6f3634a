:- module(horngram_grammars,
          [ open_grammar/2,             % +Grammar, +Strategy
            add_clauses/2,              % +Grammar, +Stream
            close_grammar/1,            % +Grammar
            load_library/3              % +Module, +File, +Imports
          ]).
:- use_module(library(lists), [member/2]).

/** <module> Each grammar in a module of its own

Compiled grammars are read and asserted: consulting is five times slower, and
would run directives.
*/

%!  open_grammar(+Grammar, +Strategy) is det.
%
%   Prepares the module Grammar, which may have been used and closed before.
%   With the Strategy `goals` it is for the user's queries, and holds no grammar.

open_grammar(Workspace, goals) :-
    !,
    load_library(Workspace, goals, except([])).
open_grammar(Grammar, Strategy) :-
    set_module(Grammar:base(system)),
    forall(grammar_predicate(Indicator), dynamic(Grammar:Indicator)),
    strategy_module(Strategy, Grammar, Module),
    assertz(Grammar:strategy(Module)).

strategy_module(bottom_up, _, horngram_bottom_up) :-
    load_library(user, bottom_up, []).
strategy_module(commutative, _, horngram_commutative) :-
    load_library(user, commutative, []).
strategy_module(pushdown, _, horngram_pushdown) :-
    load_library(user, pushdown, []).
strategy_module(tabled, Grammar, horngram_tabled) :-
    forall(member(File, [tabled, ranges, alternatives]), load_library(Grammar, File, except([]))).

grammar_predicate(Indicator) :-
    member(Indicator,
           [ start/1, own_code/2, code_module/1,
             derives/2, entry/2, label/2, deciding/3, passes_down/0, may_build_up/0,
             has_constraints/0,
             word/3, class/2, entry/3, empty/6, empty_use/2,
             unary/7, binary/10, index_key/5, shape/6,
             unification/5, surroundings/4, corners/2, costs/3,
             context_free/1, gathered/2, form/4, unbounded/0,
             empties_have_goals/0, known_empties/2, kept/3,
             goal/1, nullable/0, regular/0, words/2, join/3, seal/2, union/3,
             choice/3, open_symbol/1, holds/3, shown/2,
             pushdown_word/4, pushdown_link/7, pushdown_root/3
           ]).

%!  load_library(+Module, +File, +Imports) is det.
%
%   As use_module/2 in Module, for a file in any of these folders.

load_library(Module, File, Imports) :-
    module_property(horngram_grammars, file(Own)),
    member(Folder, [bridge, chart, common, formalisms, goals, tabling]),
    atomic_list_concat([.., Folder, File], /, Relative),
    absolute_file_name(Relative, Path,
                       [relative_to(Own), extensions([pl]), access(read), file_errors(fail)]),
    !,
    use_module(Module:Path, Imports),
    keep_from_user.

% In the shell, `user` has the user's predicates and operators, which may have any name.
keep_from_user :-
    forall(( current_module(Module), sub_atom(Module, 0, _, _, horngram_) ),
           set_module(Module:base(system))).

%!  add_clauses(+Grammar, +Stream) is det.
%
%   Adds the clauses in Stream. The fact needs(File) loads a library.

add_clauses(Grammar, Stream) :-
    repeat,
    read_term(Stream, Clause, [module(system)]),
    (   Clause == end_of_file
    ->  !
    ;   add_clause(Grammar, Clause),
        fail
    ).

add_clause(Grammar, needs(braces)) :-
    !,
    load_library(Grammar, braces, except([])).
add_clause(_, needs(File)) :-
    !,
    load_library(user, File, []).
add_clause(Grammar, Clause) :-
    assertz(Grammar:Clause).

%!  close_grammar(+Grammar) is det.
%
%   Empties the module, of what the user's queries asserted as well. Tabling
%   keeps its own records there, under names with $, and crashes without them.

close_grammar(Grammar) :-
    abolish_private_tables,
    forall(( current_predicate(Name, Grammar:Head),
             \+ sub_atom(Name, 0, _, _, $),
             predicate_property(Grammar:Head, dynamic),
             \+ predicate_property(Grammar:Head, imported_from(_))
           ),
           retractall(Grammar:Head)).
