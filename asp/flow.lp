% Membership in a commutative grammar, once it is known which rules could apply to which words:
% choose how often to make each move. It knows nothing of any one problem.
%
% A move rewrites an item into child items. It may put blocks into a bag, or, where it stands for
% a way to tile the bag's words, take blocks out. Blocks are named by what they spell and not by
% where they stand, so equal blocks are never told apart. The counts form a derivation exactly if
% they balance at each item and all that is used hangs together (Verma, Seidl and Schwentick,
% "On the complexity of equational Horn clauses").
%
% Input:
%   goal(Item)
%   move(Move,Item)
%   child(Move,Item,Times)
%   puts(Move,Block,Times)     Times is negative for taking out; a Block belongs to one bag
%   digit(Move,Digit,Weight)   the move's count is the sum of the weights of its chosen digits
%   before(Move,Other)         Other is made only if Move is: two copies of a bag are alike

% Generate
{ use(M,D) } :- digit(M,D,_).

% Define
made(M) :- use(M,_).
reached(X) :- goal(X).
reached(Y) :- reached(X), move(M,X), made(M), child(M,Y,_).
item(X) :- goal(X).
item(X) :- child(_,X,_).

% Test: each item is rewritten as often as it arises
:- item(X), 0 != #sum { W,M,D,out : use(M,D), digit(M,D,W), move(M,X);
                        -W*T,M,D,in : use(M,D), digit(M,D,W), child(M,X,T);
                        -1,goal : goal(X) }.
:- made(M), move(M,X), not reached(X).

% Test: each bag is given just the blocks that tile it
block(B) :- puts(_,B,_).
:- block(B), 0 != #sum { W*T,M,D : use(M,D), digit(M,D,W), puts(M,B,T) }.

% Test: no answer twice
:- use(M,D+1), digit(M,D+1,1), digit(M,D,1), not use(M,D).
:- before(M,Other), made(Other), not made(M).

% Display
#show.
#show (M,D) : use(M,D).
#defined move/2. #defined child/3. #defined puts/3. #defined digit/3. #defined before/2.
