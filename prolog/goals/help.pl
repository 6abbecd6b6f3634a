:- module(horngram_help,
          [ help/0,
            help/1                      % +Topic
          ]).
:- use_module(library(lists), [member/2]).

/** <module> What the shell says about its goals
*/

%!  help is det.
%!  help(+Topic) is det.
%
%   A Topic that is not one of these goals goes to SWI-Prolog's own help.

help :-
    forall(goal(_, Usage, Summary, _), format("~w~t~44|~w~n", [Usage, Summary])),
    format("~nWords is a string, a list that may have variables or an open tail, or unbound.~n"),
    format("help(parse) says more about a goal. halt, or Ctrl-D, leaves.~n").

help(Topic) :-
    nonvar(Topic),
    member(Topic, [Name, Name/_, Name//_]),
    atom(Name),
    goal(Name, _, _, _),
    !,
    forall(goal(Name, Usage, Summary, More), format("~w~n    ~w~n    ~w~n", [Usage, Summary, More])).
help(Topic) :-
    use_module(library(help), []),
    prolog_help:help(Topic).

goal(recognize, 'recognize(?Words)', 'Words is a sentence',
     'Each comes once, and the shortest first if the length is open. Try recognize([W|Ws]).').
goal(count, 'count(?Words, -N)', 'it has N parses',
     'N may be inf.').
goal(parse, 'parse(?Words, -Tree)', 'each tree in turn, the best first',
     'For a TAG it is the derivation tree. In a discontinuous tree a leaf is Position=Word.').
goal(parse, 'parse(?Words, -Tree, -Info)', 'the same, with a dict of all else about it',
     'Tree is Python\'s tree. Info has the keys of --format json, such as features and logprob.').
goal(derives, 'derives(?Category, ?Features, ?Parts)', 'a category derives these lists of words',
     'Parts has a list for each argument, as in derives(\'NP\', _{num:pl}, [Words]).').
goal(category, 'category(?Category, ?Features)//', 'a category as a DCG nonterminal',
     'Use it in phrase/2, or in DCG rules of your own.').
goal(constituent, 'constituent(+Words, ?Label, ?Ranges)', 'what is in some parse',
     'Ranges is a list of Start-End, which count from 0.').
goal(item, 'item(?Predicate, ?Ranges)', 'what the last sentence\'s chart holds',
     'This includes what is in no parse.').
goal(translate, 'translate(+From, +Words, +To, -Result)', 'from one linearization to another',
     'Result is a list of words, or the text of a term. For logical grammars and ACGs.').
goal(realize, 'realize(+Semantics, -Words)', 'the sentences of a flat semantics',
     'Semantics is a text, or a list of literals such as [rex(x), sleep(e, x)]. For TAGs.').
goal(corresponds, 'corresponds(?Words, ?Arcs)', 'a dependency tree in this order',
     'Arcs has Head-Relation for each word, as in CoNLL-U.').
goal(transitions, 'transitions(?Words, ?Arcs, -Run)', 'the same, with the automaton\'s run',
     'Run has push, link, pop and accept.').
goal(why, 'why(+Words)', 'explains a rejection',
     'It prints what `horngram parse` would say.').
goal(trace_parse, 'trace_parse(+Words)', 'shows the calls and exits of categories',
     'It follows the best parse. For a rejection it shows the largest pieces, and fails.').
goal(rules, 'rules(?Category)', 'lists its rules as they were written',
     'With an unbound Category it lists them all.').
goal(load_grammar, 'load_grammar(+File)', 'changes to another grammar',
     'File may be the name of a bundled grammar.').
goal(load_grammar, 'load_grammar(+File, +Module)', 'loads one more, for Module:parse(Words, T)',
     'All of these goals then work in Module.').
goal(make, make, 'reloads the grammars and files that were edited',
     'A grammar with an error is reported, and the old one stays.').
