% Membership in a commutative grammar, once it is known which rules could apply to which words:
% choose how often to make each move. It knows nothing of any one problem.
%
% A move rewrites an item into child items. It may put blocks into a bag, or, where it stands for
% a way to tile the bag's words, take blocks out. Blocks are named by what they spell and not by
% where they stand, so equal blocks are never told apart. The counts form a derivation exactly if
% they balance and all that is used hangs together (Verma, Seidl and Schwentick, "On the complexity
% of equational Horn clauses").
%
% Input, in which a Row is an item, or a block of one bag:
%   digit(Move,Digit,Weight)   the move's count is the sum of the weights of its chosen digits
%   effect(Row,Move,N)         each use of the move adds N to the row
%   total(Row,N)               what the row must add up to
%   before(Move,Other)         Other is made only if Move is: two copies of a bag are alike
% For the items that lie on cycles:
%   open(Item)                 it is there from the start
%   rewrites(Move,Item)
%   leads(Move,Item)           it is a child of the move
% Optional:
%   some(Move)                 one of these is made
%   told(Move)                 answers differ in how often these are made
%   cost(Move,Cost)

% Generate
{ use(M,D) } :- digit(M,D,_).

% Define
made(M) :- use(M,_).
reached(X) :- open(X).
reached(Y) :- made(M), leads(M,Y), not rewrites(M,_).
reached(Y) :- made(M), leads(M,Y), rewrites(M,X), reached(X).

% Test: each item is rewritten as often as it arises, and each bag gets the blocks that tile it
:- total(R,N), N != #sum { W*T,M,D : effect(R,M,T), digit(M,D,W), use(M,D) }.
:- made(M), rewrites(M,X), not reached(X).
:- some(_), not made(M) : some(M).

% Test: no answer twice
:- use(M,D+1), digit(M,D+1,1), digit(M,D,1), not use(M,D).
:- before(M,Other), made(Other), not made(M).
#project use(M,D) : told(M).

% Optimize
#minimize { W*C,M,D : cost(M,C), digit(M,D,W), use(M,D) }.

% Display
#show.
#show (M,D) : use(M,D).
#defined digit/3. #defined effect/3. #defined total/2. #defined before/2. #defined open/1.
#defined rewrites/2. #defined leads/2. #defined some/1. #defined told/1. #defined cost/2.
