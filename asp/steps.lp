% Shows the derivation as step(Item,Rules,Children,Times): so many times, these rules of the grammar
% derive the item from the children. An item is a category over certain words, and the root is
% "sentence". To read off a tree, give each child one of its steps until all are used up.
%
% Input:
%   _step(Move,Item,Rules,Children)
%   _only(Item,Rules,Children)  the one derivation of an item without words, which needs no move
%   _needs(MoveOrItem,Item)     it has such a child

_times(M,N) :- _step(M,_,_,_), N = #sum { W,D : _digit(M,D,W), _take(M,D); F : _forced(M,F) }, N > 0.
_needed(X) :- _needs(M,X), _times(M,_).
_needed(X) :- _needs(Y,X), _needed(Y).

#show use/2.
#show step(X,Rules,Children,N) : _step(M,X,Rules,Children), _times(M,N).
#show step(X,Rules,Children,always) : _only(X,Rules,Children), _needed(X).
#defined _step/4. #defined _only/3. #defined _needs/2.
