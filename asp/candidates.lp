% Which stretches of the sentence each part of a commutative grammar could spell.
% It counts nothing: a bag is any tiling by blocks that could be among its members.
% So it keeps every real parse, and leaves little for the solver. Grounding is all it takes.
%
% Input, over numbered symbols and positions from 0:
%   goal(S,N)            S has to spell the whole sentence, of N words
%   literal(S,I,J)       S is the fixed words that stand from I to J
%   choice(S,T)          S may be T
%   join(S,L,R)          S is L and then R
%   seal(S,Least,Most)   S is a closed bag of that many words
%   member(S,M)          M may be a block of it

% Define: what is looked for, from left to right
want(S,0) :- goal(S,_).
want(T,I) :- want(S,I), choice(S,T).
want(L,I) :- want(S,I), join(S,L,_).
want(R,J) :- half(S,_,J), join(S,_,R).
want(M,J) :- frontier(S,J), member(S,M).

% Define: what is found
span(S,I,J) :- want(S,I), literal(S,I,J).
span(S,I,J) :- want(S,I), choice(S,T), span(T,I,J).
half(S,I,J) :- want(S,I), join(S,L,_), span(L,I,J).
span(S,I,K) :- half(S,I,J), join(S,_,R), span(R,J,K).
span(S,I,J) :- tiled(S,I,J), seal(S,Least,_), J-I >= Least.

tiled(S,I,I) :- want(S,I), seal(S,_,_).
tiled(S,I,K) :- tiled(S,I,J), tile(S,J,K), seal(S,_,Most), K-I <= Most.
frontier(S,J) :- tiled(S,_,J).
tile(S,J,K) :- frontier(S,J), member(S,M), span(M,J,K).

% Define: what leads to the goal
useful(S,0,N) :- goal(S,N), span(S,0,N).
useful(T,I,J) :- useful(S,I,J), choice(S,T), span(T,I,J).
split(S,I,J,K) :- useful(S,I,K), join(S,_,R), half(S,I,J), span(R,J,K).
useful(L,I,J) :- split(S,I,J,_), join(S,L,_).
useful(R,J,K) :- split(S,_,J,K), join(S,_,R).

unwound(S,I,J) :- useful(S,I,J), seal(S,_,_).
unwound(S,I,J) :- unwound(S,I,K), tile(S,J,K), tiled(S,I,J).
used_tile(S,J,K) :- unwound(S,I,K), tile(S,J,K), tiled(S,I,J).
useful(M,J,K) :- used_tile(S,J,K), member(S,M), span(M,J,K).

% Display
#show.
#show (0,S,I,J) : useful(S,I,J), not literal(S,I,J).
#show (1,S,I,J,K) : split(S,I,J,K).
#show (2,S,J,K) : used_tile(S,J,K).
#defined choice/2. #defined join/3. #defined seal/3. #defined member/2. #defined literal/3.
