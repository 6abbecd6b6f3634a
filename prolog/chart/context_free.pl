:- module(horngram_context_free,
          [ context_free_edges/5        % +Grammar, +Start, +Words, +Largest, -Reply
          ]).
:- use_module(library(apply), [foldl/4, maplist/3]).
:- use_module(library(lists), [member/2]).
:- use_module(library(pairs), [group_pairs_by_key/2]).
:- use_module(edges).
:- use_module(empties).
:- use_module(filter).
:- use_module(items, [renewed/3]).
:- set_prolog_flag(optimise, true).

/** <module> The chart of a context-free grammar without features

It finds the edges of chart.pl, in the same order, in less than half the time.
With nothing to unify there is nothing to undo, so it runs forwards, without
findall/3, and writes each edge at once as the characters of edges.pl. To that
end, all Ids and steps here have 0x10000 added.

The grammar has context_free(Forms), the number of its forms. An item is
item(Id, Form, Start). All that a form takes part in is gathered when it is first
met, as form(Unaries, Key, Waits):

  - Unaries holds Rule-Others, with the Ids of its empty part, or the Id for none.
  - Key is its index key as a trigger, or -1.
  - Waits holds wait(First, Key, Corners, Heads, Rules), for each trigger that it
    awaits. Heads has the corner bits of the rules, or is -1 if one has none.
  - A rule is rule(After, Step, Head, Before, Corner): see filter.pl.

Position is at(Links, Wanted, Previous): a dict from keys to Rules-Items, the
corners that these want, and the bits of the word before. Column is
column(Positions, Forms, Next, Seen, Earlier), as in chart.pl.
*/

%!  context_free_edges(+Grammar, +Start, +Words, +Largest, -Reply) is det.
%
%   As chart_edges/5 of bottom_up.pl, for one word or more.

context_free_edges(Grammar, Start, Words, Largest, Reply) :-
    empty_items(Grammar, Empties, Rounds),
    length(Empties, LastEmpty),
    kept_edges(text(Largest), Rounds, LastEmpty, Pieces, ColumnPieces),
    Grammar:context_free(Forms),
    functor(Known, forms, Forms),
    length(Words, Length),
    functor(Positions, positions, Length),
    word_bits(Grammar, 0, Border),
    dict_pairs(NoLinks, links, []),
    arg(1, Positions, at(NoLinks, all, Border)),
    Words = [First|Rest],
    looked_up(Grammar, First, Form, Bits),
    Last is LastEmpty + 0x10000,
    Most is Largest + 0x10000,
    trie_new(Seen),
    Parse = parse(Grammar, Known, Positions, Forms, Most),
    columns(Rest, Form, Bits, 1, Parse, Seen, Last, Items, ColumnPieces),
    findall(Root,
            ( Grammar:entry(Start, 1, Entry),
              member(item(Id, Entry, 1), Items),
              Root is Id - 0x10000
            ),
            Roots),
    edges_reply(Roots, Pieces, Reply).

looked_up(Grammar, Word, Form, Bits) :-
    (   Grammar:word(Word, Form, Class)
    ->  true
    ;   Form = none,
        Class = any
    ),
    word_bits(Grammar, Class, Bits).

% The column of a word with Form and Bits, which Words follow. Final is the last column.
columns(Words, Form, Bits, Start, Parse, Seen, Earlier, Final, [Piece|Pieces]) :-
    Parse = parse(Grammar, _, Positions, Forms, Most),
    (   Words = [Word|Later]
    ->  looked_up(Grammar, Word, NextForm, Next)
    ;   word_bits(Grammar, 0, Next)
    ),
    Id is Earlier + 1,
    (   Form == none
    ->  Items = Tail
    ;   Items = [item(Id, Form, Start)|Tail]
    ),
    closure(Items, Tail, Parse, column(Positions, Forms, Next, Seen, Earlier), Id, Last, Codes),
    (   Last =< Most
    ->  string_codes(Piece, Codes)
    ;   maplist(plus(-0x10000), Codes, Piece)
    ),
    (   Words == []
    ->  trie_destroy(Seen),
        Final = Items,
        Pieces = []
    ;   End is Start + 1,
        let_wait(Items, Parse, Next, Links, Wanted),
        arg(End, Positions, at(Links, Wanted, Bits)),
        renewed(End, Seen, LaterSeen),
        columns(Later, NextForm, Next, End, Parse, LaterSeen, Last, Final, Pieces)
    ).

% Items is the agenda, and new ones are added at its open Tail.
closure(Items, Tail, Parse, Column, Last0, Last, Codes) :-
    (   var(Items)
    ->  Items = [],
        Last = Last0,
        Codes = []
    ;   Items = [item(Id, Form, Start)|Later],
        form(Parse, Form, Own),
        Own = form(Unaries, Key, _),
        unaries(Unaries, Id, Start, Column, Tail, Tail1, Last0, Last1, Codes, Codes1),
        Column = column(Positions, _, _, _, _),
        arg(Start, Positions, Position),
        Position = at(Waiting, _, _),
        (   get_dict(Key, Waiting, Links)
        ->  links(Links, Id, Column, Tail1, Tail2, Last1, Last2, Codes1, Codes2),
            closure(Later, Tail2, Parse, Column, Last2, Last, Codes2)
        ;   closure(Later, Tail1, Parse, Column, Last1, Last, Codes1)
        )
    ).

unaries([], _, _, _, Tail, Tail, Last, Last, Codes, Codes).
unaries([Rule-Ids|Unaries], Trigger, Start, Column, Tail0, Tail, Last0, Last, Codes0, Codes) :-
    Rule = rule(After, Step, Head, _, _),
    Column = column(_, Forms, Next, Seen, Earlier),
    (   getbit(Next, After) =:= 1
    ->  starting_at(Ids, Start, Others),
        edges(Others, Trigger, Step, Head, Forms, Seen, Earlier, Rule, Column,
              Tail0, Tail1, Last0, Last1, Codes0, Codes1),
        unaries(Unaries, Trigger, Start, Column, Tail1, Tail, Last1, Last, Codes1, Codes)
    ;   unaries(Unaries, Trigger, Start, Column, Tail0, Tail, Last0, Last, Codes0, Codes)
    ).

starting_at([], _, []).
starting_at([Id|Ids], Start, [item(Id, none, Start)|Items]) :-
    starting_at(Ids, Start, Items).

links([], _, _, Tail, Tail, Last, Last, Codes, Codes).
links([Rules-Others|Links], Trigger, Column, Tail0, Tail, Last0, Last, Codes0, Codes) :-
    rules(Rules, Others, Trigger, Column, Tail0, Tail1, Last0, Last1, Codes0, Codes1),
    links(Links, Trigger, Column, Tail1, Tail, Last1, Last, Codes1, Codes).

rules([], _, _, _, Tail, Tail, Last, Last, Codes, Codes).
rules([Rule|Rules], Others, Trigger, Column, Tail0, Tail, Last0, Last, Codes0, Codes) :-
    Rule = rule(After, Step, Head, _, _),
    Column = column(_, Forms, Next, Seen, Earlier),
    (   getbit(Next, After) =:= 1
    ->  edges(Others, Trigger, Step, Head, Forms, Seen, Earlier, Rule, Column,
              Tail0, Tail1, Last0, Last1, Codes0, Codes1),
        rules(Rules, Others, Trigger, Column, Tail1, Tail, Last1, Last, Codes1, Codes)
    ;   rules(Rules, Others, Trigger, Column, Tail0, Tail, Last0, Last, Codes0, Codes)
    ).

% The inner loop: an edge for each of the other parts. What it needs at every turn
% is passed apart from Rule and Column, which serve only for a new item.
edges([], _, _, _, _, _, _, _, _, Tail, Tail, Last, Last, Codes, Codes).
edges([item(Other, _, Start)|Others], Trigger, Step, Head, Forms, Seen, Earlier, Rule, Column,
      Tail0, Tail, Last0, Last, Codes0, Codes) :-
    Key is Start * Forms + Head,
    (   trie_lookup(Seen, Key, Known),
        Known > Earlier
    ->  Codes0 = [Known, Step, Other, Trigger|Codes1],
        edges(Others, Trigger, Step, Head, Forms, Seen, Earlier, Rule, Column,
              Tail0, Tail, Last0, Last, Codes1, Codes)
    ;   Column = column(Positions, _, _, _, _),
        arg(Start, Positions, Position),
        Position = at(_, Wanted, Previous),
        Rule = rule(_, _, _, Before, Corner),
        getbit(Previous, Before) =:= 1,
        (   Wanted == all
        ->  true
        ;   Corner < 0
        ->  true
        ;   getbit(Wanted, Corner) =:= 1
        )
    ->  Id is Last0 + 1,
        trie_update(Seen, Key, Id),
        Tail0 = [item(Id, Head, Start)|Tail1],
        Codes0 = [Id, Step, Other, Trigger|Codes1],
        edges(Others, Trigger, Step, Head, Forms, Seen, Earlier, Rule, Column,
              Tail1, Tail, Id, Last, Codes1, Codes)
    ;   edges(Others, Trigger, Step, Head, Forms, Seen, Earlier, Rule, Column,
              Tail0, Tail, Last0, Last, Codes0, Codes)
    ).

let_wait(Items, Parse, Next, Links, Wanted) :-
    sort(2, @=<, Items, Sorted),
    form_links(Sorted, Parse, Next, Pairs, 0, Wanted),
    (   Pairs = [Key-Link]
    ->  Groups = [Key-[Link]]
    ;   keysort(Pairs, ByKey),
        group_pairs_by_key(ByKey, Groups)
    ),
    dict_pairs(Links, links, Groups).

form_links([], _, _, [], Wanted, Wanted).
form_links([Item|Items], Parse, Next, Pairs, Wanted0, Wanted) :-
    Item = item(_, Form, _),
    same_form(Items, Form, Same, Rest),
    form(Parse, Form, Own),
    Own = form(_, _, Waits),
    arg(3, Parse, Positions),
    waits(Waits, [Item|Same], Positions, Next, Pairs, LaterPairs, Wanted0, Wanted1),
    form_links(Rest, Parse, Next, LaterPairs, Wanted1, Wanted).

same_form(Items, Form, Same, Rest) :-
    (   Items = [Item|Later],
        Item = item(_, Form, _)
    ->  Same = [Item|LaterSame],
        same_form(Later, Form, LaterSame, Rest)
    ;   Same = [],
        Rest = Items
    ).

waits([], _, _, _, Pairs, Pairs, Wanted, Wanted).
waits([wait(First, Key, Corners, Heads, Rules)|Waits], Items, Positions, Next, Pairs0, Pairs,
      Wanted0, Wanted) :-
    (   getbit(Next, First) =:= 1,
        (   Heads < 0
        ->  true
        ;   some_wanted(Items, Heads, Positions)
        )
    ->  Pairs0 = [Key-(Rules-Items)|Pairs1],
        Wanted1 is Wanted0 \/ Corners,
        waits(Waits, Items, Positions, Next, Pairs1, Pairs, Wanted1, Wanted)
    ;   waits(Waits, Items, Positions, Next, Pairs0, Pairs, Wanted0, Wanted)
    ).

some_wanted([item(_, _, Start)|Items], Heads, Positions) :-
    arg(Start, Positions, Position),
    Position = at(_, Wanted, _),
    (   Wanted == all
    ->  true
    ;   Wanted /\ Heads =\= 0
    ->  true
    ;   some_wanted(Items, Heads, Positions)
    ).

% It is gathered once for the grammar, and copied from there once for each sentence.
form(parse(Grammar, Known, _, _, _), Form, Own) :-
    Place is Form + 1,
    arg(Place, Known, Own),
    (   nonvar(Own)
    ->  true
    ;   Grammar:gathered(Form, Own)
    ->  true
    ;   gather(Grammar, Form, Own),
        assertz(Grammar:gathered(Form, Own))
    ).

gather(Grammar, Form, form(Unaries, Key, Waits)) :-
    findall(Unary, unary(Grammar, Form, Unary), Unaries),
    (   Grammar:index_key(Form, Key, _, _, _)
    ->  true
    ;   Key = -1
    ),
    findall((Awaited-First)-Rule,
            ( Grammar:binary(Form, First, _, Awaited, _, Step, Head, After, _, _),
              rule(Grammar, After, Step, Head, Rule)
            ),
            Pairs),
    keysort(Pairs, Sorted),
    group_pairs_by_key(Sorted, Groups),
    maplist(wait(Grammar), Groups, Waits).

unary(Grammar, Form, Rule-Ids) :-
    Grammar:unary(Form, Step, Head, After, _, _, Empty),
    rule(Grammar, After, Step, Head, Rule),
    (   Empty == none
    ->  Ids = [0x10000]
    ;   empty_items(Grammar, Items, _),
        findall(Id, ( member(item(Own, Empty, _, _), Items), Id is Own + 0x10000 ), Ids)
    ).

rule(Grammar, After, Step, Head, rule(After, Code, Head, Before, Corner)) :-
    Code is Step + 0x10000,
    once(Grammar:surroundings(Head, _, Corner, [Before, _])).

wait(Grammar, (Key-First)-Rules, wait(First, Key, Corners, Heads, Rules)) :-
    (   Grammar:corners(Key, Corners)
    ->  true
    ;   Corners = 0
    ),
    foldl(with_corner, Rules, 0, Heads).

with_corner(rule(_, _, _, _, Corner), Heads0, Heads) :-
    (   Corner < 0
    ->  Heads = -1
    ;   Heads is Heads0 \/ (1 << Corner)
    ).
