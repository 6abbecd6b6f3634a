:- module(horngram_chart,
          [ chart/4,                    % +Grammar, +Words, +Filter, -Chart
            entry_items/4,              % +Grammar, +Start, +Chart, -Items
            unified/6                   % +Unification, +Grammar, +Guard, ?Other, ?Trigger, -Head
          ]).
:- use_module(library(apply), [foldl/4]).
:- use_module(library(assoc), [get_assoc/3, list_to_assoc/2, put_assoc/4]).
:- use_module(library(lists), [append/3, last/2, member/2]).
:- use_module(library(pairs), [pairs_keys/2]).
:- use_module('../common/limits').
:- use_module(packing).
:- use_module('../common/ranges').
:- use_module(index).
:- set_prolog_flag(optimise, true).

/** <module> Bottom-up deduction for simple range concatenation grammars

This is agenda-based chart parsing, one word at a time. The compiler gives rules
of at most two parts over numbered _forms_: categories whose components are all
non-empty and in sentence order. An item is

    item(Id, Form, r(Start1, End1, ...), Features)

with positions counted from 1, so the first word lies at r(1, 2). Column N holds
the items whose last word is word N. Of the two parts of a rule, the one that
ends last is its _trigger_. When a new item is a trigger, the _other_ part lies
in a finished column and is found in the index (index.pl). So each edge

    edge(Id, Step, OtherId, TriggerId)

is found once. Step numbers the rule for Python. Words have the Id 0, which also
stands for a missing part.

With `S(X b) -> A(X). A(a).` and "a b": in column 1 the word `a` triggers the
unary rule, which gives item 1, A at r(1, 2). The finished column is indexed, so
A now waits at position 2. In column 2 the word `b`, at r(2, 3), looks there and
finds it. That gives item 2, S at r(1, 3), and edge(2, Step, 1, 0).

A grammar is a module with these facts:

  - word(Word, Form, Class): each word is a form of its own.
  - unary(Trigger, Step, Head, After, Shape, Unification, Empty): a rule with one
    part, or with a second, Empty, that has no words; otherwise Empty is `none`.
  - binary(Other, First, Kind, Key, Boundary, Step, Head, After, Shape,
    Unification) and index_key/5: a rule with two parts. See index.pl.
  - empty(Number, Left, Right, Step, Head, Unification): a rule over forms with
    no words; a missing part is `none`. empty_use(Part, Number) indexes them.
  - shape(Shape, OtherRanges, TriggerRanges, HeadRanges, Head, Place): how ranges
    combine, through shared variables; r(I,J), r(J,K), r(I,K) is concatenation.
    Place is the shortest term that tells Head and HeadRanges within a column.
  - unification(Number, Left, Right, Head, Goals): the features of a rule's parts
    and head. A rule has 0 for none, and -Number if its trigger is the left part.
  - entry(Predicate, Components, Form): a start symbol, with words (1) or not (0).
  - form(Form, Predicate, Label, Layout): for each argument, its component or 0.
  - unbounded, if features nest; empties_have_goals, if an empty rule has Goals.

The _filter_ drops an item if the words next to it rule out every parse. Words
that behave alike share a Class, and sets of classes are numbered.

  - class(Class, Bits): bit N is set if set N holds Class. Class 0 is the edge of
    the sentence, and `any` is in every set.
  - After and First, above, are the sets of words that may follow the head, and
    that may begin the trigger.
  - surroundings(Form, Gap, Sets): the sets before and after each component. Gap
    is the least distance between components.

Throughout, Parse is parse(Grammar, Classes, Waiting, Empties, Guard, Counter):
the Bits of each word, the index, the items without words by form, whether the
size of features is watched, and the last Id given. Seen is a trie from the
column's items to their Ids, and Next has the Bits of the word after the column.
*/

%!  chart(+Grammar, +Words, +Filter, -Chart) is det.
%
%   Chart is chart(Columns, Edges): lists of items, starting with those that
%   have no words, and for each Id in turn the list of its edges. Filter is
%   `filtered` to leave out items whose neighbouring words rule out any parse,
%   or `unfiltered`.

chart(Grammar, Words, Filter, chart([Empties|Columns], Edges)) :-
    set_sentence(Words),
    empty_chart(Grammar, Empties, EmptyEdges),
    append(EmptyEdges, ColumnEdges, Edges),
    length(EmptyEdges, LastId),
    by_form(Empties, EmptyGroups),
    dict_pairs(EmptiesByForm, empties, EmptyGroups),
    sentence_classes(Grammar, Words, Filter, Classes),
    no_one_waits(Words, Waiting),
    (   Grammar:unbounded
    ->  Guard = bounded
    ;   Guard = none
    ),
    Parse = parse(Grammar, Classes, Waiting, EmptiesByForm, Guard, last(LastId)),
    columns(Words, 1, Parse, Columns, ColumnEdges).

%!  entry_items(+Grammar, +Start, +Chart, -Items) is det.
%
%   Items are those of Start that span the whole sentence.

entry_items(Grammar, Start, chart(Columns, _), Items) :-
    length(Columns, End),
    last(Columns, Last),
    Components is min(End - 1, 1),
    findall(Item,
            ( Grammar:entry(Start, Components, Form),
              Item = item(_, Form, Ranges, _),
              member(Item, Last),
              memberchk(Ranges, [r(1, End), r])
            ),
            Items).

% Argument P of Classes is for the word before position P.
sentence_classes(Grammar, Words, Filter, Classes) :-
    class_bits(Filter, Grammar, 0, Edge),
    words_bits(Words, Grammar, Filter, Edge, Bits),
    Classes =.. [classes, Edge|Bits].

words_bits([], _, _, Edge, [Edge]).
words_bits([Word|Words], Grammar, Filter, Edge, [Bits|Rest]) :-
    (   Grammar:word(Word, _, Class)
    ->  true
    ;   Class = any
    ),
    class_bits(Filter, Grammar, Class, Bits),
    words_bits(Words, Grammar, Filter, Edge, Rest).

class_bits(filtered, Grammar, Class, Bits) :-
    once(Grammar:class(Class, Bits)).
class_bits(unfiltered, Grammar, _, Bits) :-
    once(Grammar:class(any, Bits)).

columns([], _, _, [], []).
columns([Word|Words], Start, Parse, [Items|Columns], Edges) :-
    Parse = parse(Grammar, Classes, Waiting, _, _, Counter),
    arg(1, Counter, Earlier),
    End is Start + 1,
    After is End + 1,
    arg(After, Classes, Next),
    findall(item(0, Form, r(Start, End), []), Grammar:word(Word, Form, _), Seeds),
    setup_call_cleanup(trie_new(Seen),
                       closure(Seeds, Parse, Next, Seen, Items, [], Found),
                       trie_destroy(Seen)),
    arg(1, Counter, Last),
    by_head(Found, Earlier, Last, Edges, LaterEdges),
    (   Words == []
    ->  true
    ;   by_form(Items, Groups),
        let_wait(Grammar, Groups, End, Next, Waiting)
    ),
    columns(Words, End, Parse, Columns, LaterEdges).

% Items are Agenda and all that follows from it in this column. Edges are gathered
% with the newest first.
closure([], _, _, _, [], Edges, Edges) :-
    !.
closure(Agenda, Parse, Next, Seen, Items, Edges0, Edges) :-
    findall(Found, consequence(Agenda, Parse, Next, Seen, Found), Consequences),
    append(Agenda, LaterItems, Items),
    separate(Consequences, New, Edges0, Edges1),
    closure(New, Parse, Next, Seen, LaterItems, Edges1, Edges).

separate([], [], Edges, Edges).
separate([Found|Rest], New, Edges0, Edges) :-
    (   Found = new(Item, Edge)
    ->  New = [Item|LaterNew]
    ;   Edge = Found,
        New = LaterNew
    ),
    separate(Rest, LaterNew, [Edge|Edges0], Edges).

% Found is an edge that an item of Agenda triggers, or new(Item, Edge) if its head
% is new. The three parts choose a rule and a partner, unify their features, and
% look the head up. This inner loop is one clause because every call counts here.
consequence(Agenda, Parse, Next, Seen, Found) :-
    Parse = parse(Grammar, _, Waiting, Empties, Guard, _),
    member(item(Trigger, Form, Ranges, Features), Agenda),
    (   Grammar:unary(Form, Step, Head, After, Shape, Unification, Empty),
        getbit(Next, After) =:= 1,
        Grammar:shape(Shape, _, Ranges, HeadRanges, Head, Place),
        (   Empty == none
        ->  Other = 0,
            OtherFeatures = []
        ;   get_dict(Empty, Empties, Others),
            member(item(Other, _, _, OtherFeatures), Others)
        )
    ;   waiting_for(Grammar, Form, Ranges, Waiting, Links),
        linked(Links, Next, Step, Head, Unification, OtherRanges, Ranges, HeadRanges, Place, Others),
        partner(Others, Other, OtherRanges, OtherFeatures)
    ),
    (   Unification == 0
    ->  HeadFeatures = [],
        Key = Place
    ;   unified(Unification, Grammar, Guard, OtherFeatures, Features, HeadFeatures),
        (   HeadFeatures == []
        ->  Key = Place
        ;   Key = Place-HeadFeatures
        )
    ),
    (   trie_lookup(Seen, Key, Id)
    ->  Id \== useless,
        Found = edge(Id, Step, Other, Trigger)
    ;   admitted(Head, HeadRanges, Key, Parse, Seen, Id),
        Found = new(item(Id, Head, HeadRanges, HeadFeatures), edge(Id, Step, Other, Trigger))
    ).

% A rule of Links that Next allows, and one of the Items that wait under it. Both
% are member/2, without the terms that its callers would have to build.
linked([Link|Links], Next, Step, Head, Unification, Other, Trigger, Ranges, Place, Items) :-
    (   Link = link(Rule, Items),
        Rule = rule(After, Step, Head, Unification, Other, Trigger, Ranges, Place),
        getbit(Next, After) =:= 1
    ;   linked(Links, Next, Step, Head, Unification, Other, Trigger, Ranges, Place, Items)
    ).

partner([item(Id, _, Ranges, Features)|_], Id, Ranges, Features).
partner([_|Items], Id, Ranges, Features) :-
    partner(Items, Id, Ranges, Features).

%!  unified(+Unification, +Grammar, +Guard, ?Other, ?Trigger, -Head) is nondet.
%
%   Head is the features that a rule gives to parts with Other and Trigger.

unified(0, _, _, _, _, []) :-
    !.
unified(Unification, Grammar, Guard, Other, Trigger, Head) :-
    (   Unification > 0
    ->  Grammar:unification(Unification, Other, Trigger, Head, Goals)
    ;   Number is -Unification,
        Grammar:unification(Number, Trigger, Other, Head, Goals)
    ),
    (   Guard == none
    ->  true
    ;   bounded(Other-Trigger, Head)
    ),
    all_hold(Goals).

all_hold([]).
all_hold([Goal|Goals]) :-
    call(Goal),
    all_hold(Goals).

% A new item gets an Id if it passes the filter, and is remembered as useless if not.
admitted(Form, Ranges, Key, parse(Grammar, Classes, _, _, _, Counter), Seen, Id) :-
    (   Grammar:surroundings(Form, Gap, Sets),
        surrounded(Sets, 1, Ranges, Gap, Classes)
    ->  next_id(Counter, Id),
        trie_insert(Seen, Key, Id)
    ;   trie_insert(Seen, Key, useless),
        fail
    ).

surrounded([Before, After|Sets], Boundary, Ranges, Gap, Classes) :-
    arg(Boundary, Ranges, Start),
    arg(Start, Classes, Previous),
    getbit(Previous, Before) =:= 1,
    EndBoundary is Boundary + 1,
    arg(EndBoundary, Ranges, End),
    Following is End + 1,
    arg(Following, Classes, Next),
    getbit(Next, After) =:= 1,
    (   Sets == []
    ->  true
    ;   NextBoundary is Boundary + 2,
        arg(NextBoundary, Ranges, NextStart),
        End + Gap =< NextStart,
        surrounded(Sets, NextBoundary, Ranges, Gap, Classes)
    ).

next_id(Counter, Id) :-
    arg(1, Counter, Last),
    Id is Last + 1,
    nb_setarg(1, Counter, Id).

% Items without words are the same in every sentence, unless goals look at it.
empty_chart(Grammar, Items, Edges) :-
    Grammar:known_empties(Items, Edges),
    !.
empty_chart(Grammar, Items, Edges) :-
    list_to_assoc([none-[item(0, none, r, [])]], Known),
    setup_call_cleanup(trie_new(Seen),
                       empty_closure([none], Known, -1, Grammar, Seen, last(0), Items, [], Found),
                       trie_destroy(Seen)),
    length(Items, Last),
    by_head(Found, 0, Last, Edges, []),
    (   Grammar:empties_have_goals
    ->  true
    ;   assertz(Grammar:known_empties(Items, Edges))
    ).

% Each round uses at least one item whose Id is above Done. Forms are theirs.
empty_closure([], _, _, _, _, _, [], Edges, Edges) :-
    !.
empty_closure(Forms, Known0, Done, Grammar, Seen, Counter, Items, Edges0, Edges) :-
    arg(1, Counter, Last),
    findall(Rule, ( member(Form, Forms), Grammar:empty_use(Form, Rule) ), Touched),
    sort(Touched, Rules),
    findall(Found, empty_consequence(Rules, Known0, Done, Grammar, Seen, Counter, Found), Round),
    separate(Round, New, Edges0, Edges1),
    append(New, LaterItems, Items),
    by_form(New, Groups),
    pairs_keys(Groups, NewForms),
    foldl(add_group, Groups, Known0, Known),
    empty_closure(NewForms, Known, Last, Grammar, Seen, Counter, LaterItems, Edges1, Edges).

add_group(Form-New, Known0, Known) :-
    (   get_assoc(Form, Known0, Old)
    ->  append(Old, New, Items)
    ;   Items = New
    ),
    put_assoc(Form, Known0, Items, Known).

empty_consequence(Rules, Known, Done, Grammar, Seen, Counter, Found) :-
    member(Rule, Rules),
    Grammar:empty(Rule, LeftForm, RightForm, Step, Head, Unification),
    empty_part(LeftForm, Known, Left, LeftFeatures),
    empty_part(RightForm, Known, Right, RightFeatures),
    max(Left, Right) > Done,
    unified(Unification, Grammar, bounded, LeftFeatures, RightFeatures, Features),
    Edge = edge(Id, Step, Left, Right),
    (   trie_lookup(Seen, Head-Features, Id)
    ->  Found = Edge
    ;   next_id(Counter, Id),
        trie_insert(Seen, Head-Features, Id),
        Found = new(item(Id, Head, r, Features), Edge)
    ).

% One item may be both parts of a rule, so its variables are renamed.
empty_part(Form, Known, Id, Features) :-
    get_assoc(Form, Known, Items),
    member(item(Id, _, _, Shared), Items),
    copy_term(Shared, Features).

by_form(Items, Groups) :-
    sort(2, @=<, Items, Sorted),
    form_groups(Sorted, Groups).

form_groups([], []).
form_groups([Item|Items], [Form-[Item|Same]|Groups]) :-
    Item = item(_, Form, _, _),
    same_form(Items, Form, Same, Rest),
    form_groups(Rest, Groups).

same_form([Item|Items], Form, [Item|Same], Rest) :-
    Item = item(_, Form, _, _),
    !,
    same_form(Items, Form, Same, Rest).
same_form(Rest, _, [], Rest).
