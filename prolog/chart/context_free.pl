:- module(horngram_context_free,
          [ context_free_chart/6        % +Grammar, +Start, +Words, +Keep, -Roots, -Pieces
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

An item is item(Id, Form, Start): Form spans from word Start to the word of the
item's column. An edge is one way to make an item, and is four numbers: the Id
of its head, the Step of its rule, and the Ids of the rule's two parts. The part
that ends last is the _trigger_, and the _other_ part has been waiting for it.

With `S(X b) -> A(X). A(a).` and "a b":

    column  trigger        other          new item       edge
    1       item(1, a, 1)  none           item(2, A, 1)  2, step of A, 0, 1
    2       item(3, b, 2)  item(2, A, 1)  item(4, S, 1)  4, step of S, 2, 3

Between the columns, let_wait/5 leaves item 2 at position 2, under the key of `b`.

These are the edges of chart.pl, in the same order, in less than half the time.
With nothing to unify there is nothing to undo, so this runs forwards, without
findall/3. The nonterminals below describe a column's edges as the character
codes of edges.pl. To that end, all Ids and steps here have 0x10000 added.

The grammar has context_free(FormCount). What a form takes part in is its roles:

  - roles(Unaries, Key, Waits). Key is its index key as a trigger, or -1.
  - Unaries holds Rule-Ids, with the Ids of its empty part, or the Id for none.
  - Waits holds wait(First, Key, Corners, Heads, Rules), for each trigger that it
    awaits. Heads has the corner bits of the rules, or is -1 if one has none.
  - A rule is rule(Step, Base, Head, After, Before, Corner). Base + Start is one
    number for the head's form and start, its Place. The last three are for the
    tests of filter.pl: what may follow and precede the head, and its corner bit.

The state of a parse is in these terms:

  - at(Waiting, Wanted, Previous), for each of the Positions: a dict from keys to
    lists of Rules-Others, the corners that these want, and the bits of the word
    before.
  - column(Seen, Earlier, Next, Positions): a trie from an item's Place to its Id,
    in which Ids up to Earlier are left over from earlier columns, and the bits of
    the word after the column.
  - agenda(Tail, LastId): the open end of the column's items, and the last Id given.
*/

%!  context_free_chart(+Grammar, +Start, +Words, +Keep, -Roots, -Pieces) is det.
%
%   Roots are the Ids of the items that are parses. Words may not be empty.
%   Pieces are the edges as Keep asks for them (edges.pl).

context_free_chart(Grammar, Start, Words, Keep, Roots, Pieces) :-
    empty_items(Grammar, Empties, Rounds),
    length(Empties, LastEmpty),
    kept_edges(Keep, Rounds, LastEmpty, Pieces, ColumnPieces),
    Grammar:context_free(FormCount),
    functor(RolesByForm, forms, FormCount),
    length(Words, Length),
    functor(Positions, positions, Length),
    word_bits(Grammar, 0, Border),
    dict_pairs(NoLinks, links, []),
    arg(1, Positions, at(NoLinks, all, Border)),
    Words = [First|Rest],
    looked_up(Grammar, First, Form, Bits),
    Last is LastEmpty + 0x10000,
    trie_new(Seen),
    Parse = parse(Grammar, RolesByForm, Positions, Keep),
    columns(Rest, Form, Bits, 1, Parse, Seen, Last, Items, ColumnPieces),
    findall(Root,
            ( Grammar:entry(Start, 1, Entry),
              member(item(Id, Entry, 1), Items),
              Root is Id - 0x10000
            ),
            Roots).

looked_up(Grammar, Word, Form, Bits) :-
    (   Grammar:word(Word, Form, Class)
    ->  true
    ;   Form = none,
        Class = any
    ),
    word_bits(Grammar, Class, Bits).

% The column of a word with Form and Bits, which Words follow. Final is the last column.
columns(Words, Form, Bits, Start, Parse, Seen, Earlier, Final, [Piece|Pieces]) :-
    Parse = parse(Grammar, _, Positions, Keep),
    (   Words = [Word|Later]
    ->  looked_up(Grammar, Word, NextForm, Next)
    ;   word_bits(Grammar, 0, Next)
    ),
    Id is Earlier + 1,
    (   Form == none
    ->  Items = Tail
    ;   Items = [item(Id, Form, Start)|Tail]
    ),
    Column = column(Seen, Earlier, Next, Positions),
    closure(Items, Parse, Column, agenda(Tail, Id), Last, Codes, []),
    piece(Keep, Last, Codes, Piece),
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

piece(nothing, _, _, []).
piece(text(Largest), Last, Codes, Piece) :-
    (   Last - 0x10000 =< Largest
    ->  string_codes(Piece, Codes)
    ;   maplist(plus(-0x10000), Codes, Piece)
    ).

% Each of Items is a trigger in turn. The list grows as it is read, until the
% reading reaches its open end.
closure(Items, Parse, Column, Agenda0, Last) -->
    (   { var(Items) }
    ->  { Agenda0 = agenda([], Last) }
    ;   { Items = [item(Trigger, Form, Start)|Later],
          roles(Parse, Form, Roles),
          Roles = roles(Unaries, Key, _),
          Column = column(_, _, _, Positions),
          arg(Start, Positions, Position),
          Position = at(Waiting, _, _)
        },
        unaries(Unaries, Trigger, Start, Column, Agenda0, Agenda1),
        (   { get_dict(Key, Waiting, Links) }
        ->  links(Links, Trigger, Column, Agenda1, Agenda2),
            closure(Later, Parse, Column, Agenda2, Last)
        ;   closure(Later, Parse, Column, Agenda1, Last)
        )
    ).

unaries([], _, _, _, Agenda, Agenda) -->
    [].
unaries([Rule-Ids|Unaries], Trigger, Start, Column, Agenda0, Agenda) -->
    (   { Rule = rule(Step, Base, _, After, _, _),
          Column = column(Seen, Earlier, Next, _),
          getbit(Next, After) =:= 1
        }
    ->  { starting_at(Ids, Start, Others) },
        edges(Others, Trigger, Step, Base, Seen, Earlier, Rule, Column, Agenda0, Agenda1),
        unaries(Unaries, Trigger, Start, Column, Agenda1, Agenda)
    ;   unaries(Unaries, Trigger, Start, Column, Agenda0, Agenda)
    ).

starting_at([], _, []).
starting_at([Id|Ids], Start, [item(Id, none, Start)|Items]) :-
    starting_at(Ids, Start, Items).

links([], _, _, Agenda, Agenda) -->
    [].
links([Rules-Others|Links], Trigger, Column, Agenda0, Agenda) -->
    rules(Rules, Others, Trigger, Column, Agenda0, Agenda1),
    links(Links, Trigger, Column, Agenda1, Agenda).

rules([], _, _, _, Agenda, Agenda) -->
    [].
rules([Rule|Rules], Others, Trigger, Column, Agenda0, Agenda) -->
    (   { Rule = rule(Step, Base, _, After, _, _),
          Column = column(Seen, Earlier, Next, _),
          getbit(Next, After) =:= 1
        }
    ->  edges(Others, Trigger, Step, Base, Seen, Earlier, Rule, Column, Agenda0, Agenda1),
        rules(Rules, Others, Trigger, Column, Agenda1, Agenda)
    ;   rules(Rules, Others, Trigger, Column, Agenda0, Agenda)
    ).

% The inner loop: Rule joins Trigger with each of Others. The head, which starts
% where the other part does, is known already, or is new, or can be in no parse.
% Step and Base are from Rule, and Seen and Earlier from Column: taking those apart at
% each turn would cost 5%.
edges([], _, _, _, _, _, _, _, Agenda, Agenda) -->
    [].
edges([item(Other, _, Start)|Others], Trigger, Step, Base, Seen, Earlier, Rule, Column,
      Agenda0, Agenda) -->
    { Place is Base + Start },
    (   { trie_lookup(Seen, Place, KnownId),
          KnownId > Earlier
        }
    ->  [KnownId, Step, Other, Trigger],
        edges(Others, Trigger, Step, Base, Seen, Earlier, Rule, Column, Agenda0, Agenda)
    ;   { may_start_at(Start, Rule, Column) }
    ->  { Agenda0 = agenda(Tail0, LastId),
          NewId is LastId + 1,
          Rule = rule(_, _, Head, _, _, _),
          Tail0 = [item(NewId, Head, Start)|Tail],
          trie_update(Seen, Place, NewId)
        },
        [NewId, Step, Other, Trigger],
        edges(Others, Trigger, Step, Base, Seen, Earlier, Rule, Column, agenda(Tail, NewId), Agenda)
    ;   edges(Others, Trigger, Step, Base, Seen, Earlier, Rule, Column, Agenda0, Agenda)
    ).

% The head can follow the word before Start, and begins something that is wanted there.
may_start_at(Start, rule(_, _, _, _, Before, Corner), column(_, _, _, Positions)) :-
    arg(Start, Positions, Position),
    Position = at(_, Wanted, Previous),
    getbit(Previous, Before) =:= 1,
    (   Wanted == all
    ->  true
    ;   Corner < 0
    ->  true
    ;   getbit(Wanted, Corner) =:= 1
    ).

% Links files the Items of a finished column under the triggers that they await.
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
    roles(Parse, Form, Roles),
    Roles = roles(_, _, Waits),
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

% They are gathered once for the grammar, and copied from there once for each sentence.
roles(parse(Grammar, RolesByForm, _, _), Form, Roles) :-
    Place is Form + 1,
    arg(Place, RolesByForm, Roles),
    (   nonvar(Roles)
    ->  true
    ;   Grammar:gathered(Form, Roles)
    ->  true
    ;   gather(Grammar, Form, Roles),
        assertz(Grammar:gathered(Form, Roles))
    ).

gather(Grammar, Form, roles(Unaries, Key, Waits)) :-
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
        findall(Id, ( member(item(Plain, Empty, _, _), Items), Id is Plain + 0x10000 ), Ids)
    ).

rule(Grammar, After, Step, Head, rule(Code, Base, Head, After, Before, Corner)) :-
    Base is Head << 32,
    Code is Step + 0x10000,
    once(Grammar:surroundings(Head, _, Corner, [Before, _])).

wait(Grammar, (Key-First)-Rules, wait(First, Key, Corners, Heads, Rules)) :-
    (   Grammar:corners(Key, Corners)
    ->  true
    ;   Corners = 0
    ),
    foldl(with_corner, Rules, 0, Heads).

with_corner(rule(_, _, _, _, _, Corner), Heads0, Heads) :-
    (   Corner < 0
    ->  Heads = -1
    ;   Heads is Heads0 \/ (1 << Corner)
    ).
