:- encoding(utf8).
:- module(horngram_commutative, []).
:- use_module(library(apply), [foldl/4]).
:- use_module(library(lists), [append/3, clumped/2, member/2, selectchk/3]).
:- use_module('../common/ranges').

/** <module> Charts for commutative regular and context-free grammars

These are the algorithms of figures 5.12 and 5.14 in Kirman's thesis, on a
grammar that is already typed and compressed. A symbol is _rigid_ and spans a
range, or is an _open_ bag and has a vector: an ordered list of Member-Count.

  - goal(Symbol), nullable; regular for a CRG; needs_clingo beyond CCFG.
  - words(Symbol, Words), join(Symbol, Left, Right), seal(Symbol, Bag): rigid.
  - union(Symbol, Left, Right): open. choice(Symbol, Rule, Other): either.
  - open_symbol(Symbol), and holds(Symbol, Member, Most) for its members.
  - shown(Symbol, Name): a nonterminal of the grammar as written.

Each fact keeps the first reason that was found for it, so reasons never cycle.
*/

:- public accepts/3, items/3, witness/4.
:- table spans/4, tiles/5, yields/3, regular/4, hypothesis/5.

%!  witness(+Grammar, +Words, +Budget, -Result) is det.
%
%   Result is [Steps] for a member and [] for any other sentence, which is not
%   empty; or `many` if more than Budget vectors were tried. Steps has, in the
%   order of the grammar's terms, the rule of each choice and the ranges of the
%   blocks of each seal.

witness(Grammar, Words, Budget, Result) :-
    catch(( proved(Grammar, Words, Budget, Goal, Length)
          ->  phrase(steps(Grammar, Goal, 0-Length), Steps),
              Result = [Steps]
          ;   Result = []
          ),
          too_many_vectors,
          Result = many).

proved(Grammar, Words, Budget, Goal, Length) :-
    abolish_private_tables,
    set_sentence(Words),
    trie_new(Reasons),
    (   nb_current(horngram_reasons, Old)
    ->  trie_destroy(Old)
    ;   true
    ),
    nb_setval(horngram_reasons, Reasons),
    nb_setval(horngram_budget, Budget),
    sentence_length(Length),
    Grammar:goal(Goal),
    (   Grammar:regular
    ->  regular(Grammar, Goal, 0, Length)
    ;   spans(Grammar, Goal, 0, Length)
    ).

because(Fact, Reason) :-
    nb_getval(horngram_reasons, Reasons),
    (   trie_lookup(Reasons, Fact, _)
    ->  true
    ;   trie_insert(Reasons, Fact, Reason)
    ).

reason(Fact, Reason) :-
    nb_getval(horngram_reasons, Reasons),
    trie_lookup(Reasons, Fact, Reason).

spend :-
    nb_getval(horngram_budget, Budget),
    (   Budget == unlimited
    ->  true
    ;   succ(Left, Budget)
    ->  nb_setval(horngram_budget, Left)
    ;   throw(too_many_vectors)
    ).

% --- CCFG: figure 5.14 ---

% Start is known. CONSTANTE and ANALYSE; for a seal, RÉDUCTION.
spans(Grammar, Symbol, Start, End) :-
    (   Grammar:words(Symbol, Words),
        words_between(Words, Start, End),
        Reason = words
    ;   Grammar:choice(Symbol, Rule, Other),
        spans(Grammar, Other, Start, End),
        Reason = choice(Rule, Other)
    ;   Grammar:join(Symbol, Left, Right),
        spans(Grammar, Left, Start, Middle),
        spans(Grammar, Right, Middle, End),
        Reason = join(Left, Middle, Right)
    ;   Grammar:seal(Symbol, Bag),
        tiles(Grammar, Bag, Start, Reached, Vector),
        End = Reached,
        yields(Grammar, Bag, Vector),
        Reason = seal(Bag, Vector)
    ),
    because(spans(Symbol, Start-End), Reason).

words_between([], End, End).
words_between([Word|Words], Start, End) :-
    word(Word, Start-Next),
    words_between(Words, Next, End).

% COMBINAISON, one block at a time, and only of what Bag can hold.
tiles(_, _, Start, Start, []).
tiles(Grammar, Bag, Start, End, Vector) :-
    tiles(Grammar, Bag, Start, Middle, Vector0),
    Grammar:holds(Bag, Member, Most),
    spans(Grammar, Member, Middle, End),
    spend,
    added(Vector0, Member, Most, Vector),
    because(tiles(Bag, Start-End, Vector), block(Member, Middle, Vector0)).

added([Other-Count|Rest0], Member, Most, [Other-Count|Rest]) :-
    Other < Member,
    !,
    added(Rest0, Member, Most, Rest).
added([Member-Count0|Rest], Member, Most, [Member-Count|Rest]) :-
    !,
    Count is Count0 + 1,
    Count =< Most.
added(Rest, Member, _, [Member-1|Rest]).

% The vector is in the commutative language of the open symbol.
yields(Grammar, Symbol, Vector) :-
    (   Grammar:choice(Symbol, Rule, Other),
        yields(Grammar, Other, Vector),
        Reason = choice(Rule, Other)
    ;   Grammar:union(Symbol, Left, Right),
        divided(Vector, Grammar, Left, Right, LeftPart, RightPart),
        spend,
        part_yields(Grammar, Left, LeftPart),
        part_yields(Grammar, Right, RightPart),
        Reason = union(Left, LeftPart, Right, RightPart)
    ),
    because(yields(Symbol, Vector), Reason).

part_yields(Grammar, Symbol, Vector) :-
    (   Grammar:open_symbol(Symbol)
    ->  Vector \== [],
        yields(Grammar, Symbol, Vector)
    ;   Vector == [Symbol-1]
    ).

divided([], _, _, _, [], []).
divided([Member-Count|Vector], Grammar, Left, Right, LeftPart0, RightPart0) :-
    room(Grammar, Left, Member, LeftRoom),
    room(Grammar, Right, Member, RightRoom),
    Least is max(0, Count - RightRoom),
    Most is min(Count, LeftRoom),
    between(Least, Most, Taken),
    Remaining is Count - Taken,
    counted(Member, Taken, LeftPart0, LeftPart),
    counted(Member, Remaining, RightPart0, RightPart),
    divided(Vector, Grammar, Left, Right, LeftPart, RightPart).

room(Grammar, Symbol, Member, Room) :-
    (   Symbol == Member
    ->  Room = 1
    ;   Grammar:holds(Symbol, Member, Most)
    ->  Room = Most
    ;   Room = 0
    ).

counted(_, 0, Vector, Vector) :-
    !.
counted(Member, Count, [Member-Count|Vector], Vector).

% --- CRG: figure 5.12 ---

% Both ends are known. ANALYSE; a seal starts a hypothesis.
regular(Grammar, Symbol, Start, End) :-
    (   Grammar:words(Symbol, Words),
        words_between(Words, Start, End),
        Reason = words
    ;   Grammar:choice(Symbol, Rule, Other),
        regular(Grammar, Other, Start, End),
        Reason = choice(Rule, Other)
    ;   Grammar:join(Symbol, Left, Right),
        Grammar:words(Left, Words),
        words_between(Words, Start, Middle),
        Middle < End,
        regular(Grammar, Right, Middle, End),
        because(spans(Left, Start-Middle), words),
        Reason = join(Left, Middle, Right)
    ;   Grammar:seal(Symbol, Bag),
        word_counts(Start, End, Counts),
        hypothesis(Grammar, Bag, Start, End, Counts),
        Reason = regular_seal(Bag, Counts)
    ),
    because(spans(Symbol, Start-End), Reason).

% HYPOTHÈSE takes a word off the Counts that are still unexplained. CONFIRMATION
% and RÉUSSITE find the last member, which is rigid, a range with just those.
hypothesis(Grammar, Symbol, Start, End, Counts) :-
    spend,
    (   Grammar:open_symbol(Symbol)
    ->  (   Grammar:choice(Symbol, Rule, Next),
            Rest = Counts,
            Reason = choice(Rule, Next)
        ;   Grammar:union(Symbol, Left, Next),
            Grammar:words(Left, [Word]),
            without_one(Counts, Word, Rest),
            Rest \== [],
            Reason = word(Next, Rest)
        ),
        hypothesis(Grammar, Next, Start, End, Rest)
    ;   foldl(plus_count, Counts, 0, Length),
        Latest is End - Length,
        between(Start, Latest, From),
        To is From + Length,
        word_counts(From, To, Counts),
        regular(Grammar, Symbol, From, To),
        Reason = last(From-To)
    ),
    because(hypothesis(Symbol, Start-End, Counts), Reason).

word_counts(Start, End, Counts) :-
    Last is End - 1,
    findall(Word, ( between(Start, Last, Position), word(Word, Position-_) ), Words),
    msort(Words, Sorted),
    clumped(Sorted, Counts).

without_one(Counts0, Word, Counts) :-
    append(Before, [Word-Count|After], Counts0),
    !,
    Fewer is Count - 1,
    counted(Word, Fewer, Rest, After),
    append(Before, Rest, Counts).

plus_count(_-Count, Sum0, Sum) :-
    Sum is Sum0 + Count.

% --- Witnesses ---

steps(Grammar, Symbol, Range) -->
    { reason(spans(Symbol, Range), Reason) },
    reason_steps(Reason, Grammar, Range).

reason_steps(words, _, _) -->
    [].
reason_steps(choice(Rule, Other), Grammar, Range) -->
    [Rule],
    steps(Grammar, Other, Range).
reason_steps(join(Left, Middle, Right), Grammar, Start-End) -->
    steps(Grammar, Left, Start-Middle),
    steps(Grammar, Right, Middle-End).
reason_steps(seal(Bag, Vector), Grammar, Range) -->
    { blocks(Bag, Range, Vector, [], Blocks),
      findall([From, To], member(_-(From-To), Blocks), Ranges)
    },
    [Ranges],
    bag_steps(Grammar, Bag, Vector, Blocks, []).
reason_steps(regular_seal(Bag, Counts), Grammar, Start-End) -->
    [Ranges],
    hypothesis_steps(Grammar, Bag, Start-End, Counts, From-To),
    { Last is End - 1,
      findall([Position, Next],
              ( between(Start, Last, Position),
                (   Position == From
                ->  Next = To
                ;   \+ ( From < Position, Position < To ),
                    Next is Position + 1
                )
              ),
              Ranges)
    }.

blocks(_, _, [], Blocks, Blocks) :-
    !.
blocks(Bag, Start-End, Vector, Later, Blocks) :-
    reason(tiles(Bag, Start-End, Vector), block(Member, Middle, Vector0)),
    blocks(Bag, Start-Middle, Vector0, [Member-(Middle-End)|Later], Blocks).

bag_steps(Grammar, Symbol, Vector, Blocks0, Blocks) -->
    (   { Grammar:open_symbol(Symbol) }
    ->  { reason(yields(Symbol, Vector), Reason) },
        (   { Reason = choice(Rule, Other) }
        ->  [Rule],
            bag_steps(Grammar, Other, Vector, Blocks0, Blocks)
        ;   { Reason = union(Left, LeftPart, Right, RightPart) },
            bag_steps(Grammar, Left, LeftPart, Blocks0, Blocks1),
            bag_steps(Grammar, Right, RightPart, Blocks1, Blocks)
        )
    ;   { selectchk(Symbol-Range, Blocks0, Blocks) },
        steps(Grammar, Symbol, Range)
    ).

hypothesis_steps(Grammar, Symbol, Range, Counts, Last) -->
    { reason(hypothesis(Symbol, Range, Counts), Reason) },
    (   { Reason = choice(Rule, Next) }
    ->  [Rule],
        hypothesis_steps(Grammar, Next, Range, Counts, Last)
    ;   { Reason = word(Next, Rest) }
    ->  hypothesis_steps(Grammar, Next, Range, Rest, Last)
    ;   { Reason = last(Last) },
        steps(Grammar, Symbol, Last)
    ).

% --- The user's goals ---

%!  accepts(+Grammar, +Start, +Words) is semidet.

accepts(Grammar, _, Words) :-
    (   Words == []
    ->  Grammar:nullable
    ;   proved(Grammar, Words, unlimited, _, _)
    ).

%!  items(+Grammar, +Words, -Items) is det.
%
%   Items holds Nonterminal-[Range] for each block that the search found.

items(Grammar, Words, Items) :-
    ignore(accepts(Grammar, _, Words)),
    findall(Name-[Range],
            ( Words \== [],
              nb_getval(horngram_reasons, Reasons),
              trie_gen(Reasons, spans(Symbol, Range), _),
              Grammar:shown(Symbol, Name)
            ),
            Found),
    sort(Found, Items).
