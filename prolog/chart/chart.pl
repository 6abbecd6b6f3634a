:- module(horngram_chart,
          [ chart/5,                    % +Grammar, +Words, +Filter, +Keep, -Chart
            entry_items/4,              % +Grammar, +Start, +Chart, -Items
            opened/6,                   % +Grammar, +Words, +Filter, -Parse, -Empties, -Rounds
            word_items/5                % +Word, +Start, +Parse, -Items, -Next
          ]).
:- use_module(library(lists), [append/3, last/2, member/2]).
:- use_module('../common/ranges').
:- use_module(edges).
:- use_module(empties).
:- use_module(filter).
:- use_module(index).
:- use_module(items).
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

is found once. Step numbers the rule for Python. A word is an item with no
edges, and the Id 0 stands for a missing part.

With `S(X b) -> A(X). A(a).` and "a b": in column 1 the word `a` triggers the
unary rule, which gives item 2, A at r(1, 2). The finished column is indexed, so
A now waits at position 2. In column 2 the word `b`, item 3, looks there and
finds it. That gives item 4, S at r(1, 3), and edge(4, Step, 2, 3).

A grammar is a module with these facts:

  - word(Word, Form, Class): words that the rules treat alike share a form.
  - unary(Trigger, Step, Head, After, Shape, Unification, Empty): a rule with one
    part, or with a second, Empty, that has no words; otherwise Empty is `none`.
  - binary(Other, First, Kind, Key, Boundary, Step, Head, After, Shape,
    Unification) and index_key/5: a rule with two parts. See index.pl.
  - empty(Number, Left, Right, Step, Head, Unification): a rule over forms with
    no words; a missing part is `none`. empty_use(Part, Number) indexes them.
  - shape(Shape, OtherRanges, TriggerRanges, HeadRanges, Head, Place): how ranges
    combine, through shared variables; r(I,J), r(J,K), r(I,K) is concatenation.
    Place is a short key that identifies Head and HeadRanges within a column.
  - unification(Number, Left, Right, Head, Goals): the features of a rule's parts
    and head. A rule has 0 for none, and -Number if its trigger is the left part.
  - entry(Predicate, Components, Form): a start symbol, with words (1) or not (0).
  - form(Form, Predicate, Label, Layout): for each argument, its component or 0.
  - unbounded, if features nest; empties_have_goals, if an empty rule has Goals.

After and First are numbered sets of words: those that may follow the head, and
those that may begin the trigger. filter.pl has the facts about such sets.

Throughout, Parse is parse(Grammar, Classes, Waiting, Empties, Guard, Counter):
the Bits of each word, the index, the items without words by form, whether the
size of features is watched, and the last Id given. Next has the Bits of the
word after the column.
*/

%!  chart(+Grammar, +Words, +Filter, +Keep, -Chart) is det.
%
%   Chart is chart(Columns, Edges): lists of items, starting with those that
%   have no words, and the edges as Keep asks for them (edges.pl). Filter is
%   `filtered` or `unfiltered` (filter.pl).

chart(Grammar, Words, Filter, Keep, chart([Empties|Columns], Edges)) :-
    opened(Grammar, Words, Filter, Parse, Empties, Rounds),
    length(Empties, Last),
    kept_edges(Keep, Rounds, Last, Edges, ColumnEdges),
    trie_new(Seen),
    columns(Words, 1, Parse, Filter, Keep, Seen, Columns, ColumnEdges).

%!  opened(+Grammar, +Words, +Filter, -Parse, -Empties, -Rounds) is det.
%
%   Parse is ready for the first column. Rounds has the edges of the Empties.

opened(Grammar, Words, Filter, Parse, Empties, Rounds) :-
    (   Grammar:unification(_, _, _, _, _)
    ->  set_sentence(Words)
    ;   true
    ),
    empty_items(Grammar, Empties, Rounds),
    length(Empties, Last),
    by_form(Empties, Groups),
    dict_pairs(EmptiesByForm, empties, Groups),
    sentence_classes(Grammar, Words, Filter, Classes),
    no_one_waits(Words, Waiting),
    (   Grammar:unbounded
    ->  Guard = check_size
    ;   Guard = none
    ),
    Parse = parse(Grammar, Classes, Waiting, EmptiesByForm, Guard, last(Last)).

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

%!  word_items(+Word, +Start, +Parse, -Items, -Next) is det.
%
%   Items opens the column of Word. Even an unknown word takes an Id.

word_items(Word, Start, parse(Grammar, Classes, _, _, _, Counter), Items, Next) :-
    End is Start + 1,
    NextPlace is End + 1,
    arg(NextPlace, Classes, Next),
    next_id(Counter, Id),
    (   Grammar:word(Word, Form, _)
    ->  Items = [item(Id, Form, r(Start, End), [])]
    ;   Items = []
    ).

% Seen is a trie from items to their Ids, or to minus the word's Id for a useless one.
columns([], _, _, _, _, Seen, [], []) :-
    trie_destroy(Seen).
columns([Word|Words], Start, Parse, Filter, Keep, Seen, [Shown|Columns], Edges) :-
    Parse = parse(Grammar, _, Waiting, _, _, Counter),
    arg(1, Counter, Earlier),
    word_items(Word, Start, Parse, Seeds, Next),
    closure(Seeds, Parse, Next, Seen, Earlier, Items, Rounds),
    arg(1, Counter, Last),
    kept_edges(Keep, Rounds, Last, Edges, LaterEdges),
    End is Start + 1,
    (   Words == []
    ->  Shown = Items
    ;   let_wait(Grammar, Items, End, Next, Filter, Waiting),
        (   Keep == items
        ->  Shown = Items
        ;   Shown = []
        )
    ),
    renewed(End, Seen, LaterSeen),
    columns(Words, End, Parse, Filter, Keep, LaterSeen, Columns, LaterEdges).

% Items are Agenda and all that follows from it in this column.
closure([], _, _, _, _, [], []) :-
    !.
closure(Agenda, Parse, Next, Seen, Earlier, Items, [Round|Rounds]) :-
    findall(Found, consequence(Agenda, Parse, Next, Seen, Earlier, Found), Round),
    append(Agenda, LaterItems, Items),
    new_items(Round, New),
    closure(New, Parse, Next, Seen, Earlier, LaterItems, Rounds).

% Found is an edge that an item of Agenda triggers, or new(Item, Edge) if its head
% is new. The three parts choose a rule and a partner, unify their features, and
% look the head up. This inner loop is one clause because every call counts here.
consequence(Agenda, Parse, Next, Seen, Earlier, Found) :-
    Parse = parse(Grammar, Classes, Waiting, Empties, Guard, Counter),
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
    (   trie_lookup(Seen, Key, Known),
        abs(Known) > Earlier
    ->  Known > 0,
        Found = edge(Known, Step, Other, Trigger)
    ;   may_be_useful(Grammar, Head, HeadRanges, Classes, Waiting)
    ->  next_id(Counter, Id),
        trie_update(Seen, Key, Id),
        Found = new(item(Id, Head, HeadRanges, HeadFeatures), edge(Id, Step, Other, Trigger))
    ;   Useless is -1 - Earlier,
        trie_update(Seen, Key, Useless),
        fail
    ).
