% Questions about some of Europe, as a DCG: the meaning of each is a goal that answers it.
%
% A noun phrase takes its variable X and the Scope that is said of X, and gives the whole meaning.
% A gap, `gap(X)`, goes down from a wh-word to the one place that lacks its noun phrase.

question(which(X, (Noun, Scope))) --> [which], nominal(N, X, Noun), about(N, X, Scope).
question(which(X, Scope)) --> [what], about(sg, X, Scope).
question(how_many(X, (Noun, Scope))) --> [how, many], nominal(pl, X, Noun), about(pl, X, Scope).
question(whether(Claim)) --> inverted(nogap, Claim).

about(N, X, Scope) --> vp(N, nogap, X, Scope).
about(_, X, Scope) --> inverted(gap(X), Scope).

inverted(Gap, Claim) --> do(N), np(N, nogap, X, Scope, Claim), vp(base, Gap, X, Scope).

vp(Form, Gap, X, Claim) --> verb(Form, X, Y, Scope), np(_, Gap, Y, Scope, Claim).

np(_, gap(X), X, Scope, Scope) --> [].
np(sg, nogap, X, Scope, Scope) --> [X], { place(X) }.
np(N, nogap, X, Scope, Claim) --> determiner(N, Noun, Scope, Claim), nominal(N, X, Noun).

nominal(N, X, Noun) --> noun(N, X, Noun).
nominal(N, X, (Noun, Clause)) --> noun(N, X, Noun), [that], relative(N, X, Clause).

relative(N, X, Clause) --> vp(N, nogap, X, Clause).
relative(_, X, Clause) --> np(N, nogap, Y, Scope, Clause), vp(N, gap(X), Y, Scope).

determiner(sg, Noun, Scope, some(Noun, Scope)) --> [a].
determiner(sg, Noun, Scope, every(Noun, Scope)) --> [every].
determiner(_, Noun, Scope, no(Noun, Scope)) --> [no].

do(sg) --> [does].
do(pl) --> [do].

noun(sg, X, country(X)) --> [country].
noun(pl, X, country(X)) --> [countries].
noun(sg, X, river(X)) --> [river].
noun(pl, X, river(X)) --> [rivers].

verb(sg, X, Y, Claim) --> [Word], { relation(Word, _, X, Y, Claim) }.
verb(Form, X, Y, Claim) --> [Word], { relation(_, Word, X, Y, Claim), member(Form, [pl, base]) }.

relation(borders, border, X, Y, borders(X, Y)).
relation(crosses, cross, X, Y, crosses(X, Y)).

% What the meanings mean.

which(X, Goal) :- answers(X, Goal, Xs), atomic_list_concat(Xs, ', ', Text), say(Text).
how_many(X, Goal) :- answers(X, Goal, Xs), length(Xs, Count), say(Count).
whether(Goal) :- ( Goal -> say(yes) ; say(no) ).

some(Noun, Scope) :- Noun, Scope.
every(Noun, Scope) :- forall(Noun, Scope).
no(Noun, Scope) :- \+ ( Noun, Scope ).

answers(X, Goal, Xs) :- findall(X, ( place(X), once(Goal) ), All), sort(All, Xs).

say('') :- !, writeln(none).
say(Text) :- writeln(Text).

% The database. It knows only these countries.

place(X) :- country(X) ; river(X).

country(austria).  country(belgium).      country(france).    country(germany).
country(italy).    country(netherlands).  country(portugal).  country(spain).
country(switzerland).

river(danube).  river(meuse).  river(po).  river(rhine).  river(rhone).  river(tagus).

borders(X, Y) :- frontier(X, Y) ; frontier(Y, X).

frontier(austria, germany).      frontier(austria, italy).        frontier(austria, switzerland).
frontier(belgium, france).       frontier(belgium, germany).      frontier(belgium, netherlands).
frontier(france, germany).       frontier(france, italy).         frontier(france, spain).
frontier(france, switzerland).   frontier(germany, netherlands).  frontier(germany, switzerland).
frontier(italy, switzerland).    frontier(portugal, spain).

crosses(River, Country) :- course(River, Countries), member(Country, Countries).

course(danube, [germany, austria]).
course(meuse, [france, belgium, netherlands]).
course(po, [italy]).
course(rhine, [switzerland, austria, germany, france, netherlands]).
course(rhone, [switzerland, france]).
course(tagus, [spain, portugal]).
