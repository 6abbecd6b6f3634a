% Membership in a commutative grammar, once it is known which rules could apply to which words:
% choose how often to make each move. It knows nothing of any one problem.
%
% A move rewrites an item into child items. It may put blocks into a bag, or, where it stands for
% a way to tile the bag's words, take blocks out. Blocks are named by what they spell and not by
% where they stand, so equal blocks are never told apart. The counts form a derivation exactly if
% they balance and all that is used hangs together (Verma, Seidl and Schwentick, "On the complexity
% of equational Horn clauses").
%
% Names begin with an underscore, which leaves all others to the rules that a user adds.
%
% Input, in which a Row is an item, or a block of one bag:
%   _digit(Move,Digit,Weight)   the move's count is the sum of the weights of its chosen digits
%   _effect(Row,Move,N)         each use of the move adds N to the row
%   _total(Row,N)               what the row must add up to
%   _before(Move,Other)         Other is made only if Move is: two copies of a bag are alike
% For the items that lie on cycles:
%   _open(Item)                 it is there from the start
%   _rewrites(Move,Item)
%   _leads(Move,Item)           it is a child of the move
% Optional:
%   _some(Move), _at_least(N)   these moves are made N times or more, between them
%   _cost(Move,Cost,Priority)   priorities are far below 0, so that a user's objective comes first

% Generate
{ _take(M,D) } :- _digit(M,D,_).

% Define
_made(M) :- _take(M,_).
_reached(X) :- _open(X).
_reached(Y) :- _made(M), _leads(M,Y), not _rewrites(M,_).
_reached(Y) :- _made(M), _leads(M,Y), _rewrites(M,X), _reached(X).

% Test: each item is rewritten as often as it arises, and each bag gets the blocks that tile it
:- _total(R,N), N != #sum { W*T,M,D : _effect(R,M,T), _digit(M,D,W), _take(M,D) }.
:- _made(M), _rewrites(M,X), not _reached(X).
:- _at_least(N), N > #sum { W,M,D : _some(M), _digit(M,D,W), _take(M,D) }.

% Test: no answer twice
:- _take(M,D+1), _digit(M,D+1,1), _digit(M,D,1), not _take(M,D).
:- _before(M,Other), _made(Other), not _made(M).

% Optimize
#minimize { W*C@P,M,D : _cost(M,C,P), _digit(M,D,W), _take(M,D) }.

#defined _digit/3. #defined _effect/3. #defined _total/2. #defined _before/2. #defined _open/1.
#defined _rewrites/2. #defined _leads/2. #defined _some/1. #defined _at_least/1. #defined _cost/3.
