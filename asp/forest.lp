% What the Datalog form of a positive range concatenation grammar builds on.
%
% Input: length(N), and word(W,I) for word number W at position I, from 0.
% The grammar's own rules follow. For its predicate or form number F they define
%   iF(Positions)   the item is derived
%   cF(Positions)   it is asked for, where the search is top-down
%   uF(Positions)   it takes part in a parse
%   goal(Node)      the start symbol spans the sentence
% and they show each useful edge as (Node,Step,Children,OtherPositions).

% Define
position(0..N) :- length(N).

% For @eq: the words from I to J stand again from K on. The grammar asks with compare/3.
compare(I+1,J,K+1) :- compare(I,J,K), I < J.
same(J,J,K) :- compare(J,J,K).
same(I,J,K) :- compare(I,J,K), same(I+1,J,K+1), word(W,I), word(W,K).

% Display
#show.
#defined goal/1. #defined compare/3. #defined word/2.
