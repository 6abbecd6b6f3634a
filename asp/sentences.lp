% All the sentences of one length: guess the words, and demand that the grammar derives them.
% It is run with forest.lp and the grammar's rules. Input: vocabulary(W).

% Generate
{ word(W,I) : vocabulary(W) } = 1 :- length(N), I = 0..N-1.

% Test
accepted :- goal(_).
:- not accepted.

% Display
#show (I,W) : word(W,I).
