% What a user's own rules see of the derivation:
%   use(Rule,Id)                one atom for each use of a rule; no two have the same Id
%   rule(Rule,Category,Line)    each rule of the grammar
%
% Input:
%   _applies(Move,Rule,Times)   how often one such move applies a rule of the grammar
%   _forced(Move,N)             the move is made N times besides those that are chosen
%   _counted                    without it, one atom stands for all the uses of a rule

use(R,(R,M,D,1..W*T)) :- _counted, _applies(M,R,T), _digit(M,D,W), _take(M,D).
use(R,(R,M,-1,1..N*T)) :- _counted, _applies(M,R,T), _forced(M,N).
use(R,R) :- not _counted, _applies(M,R,_), _made(M).
use(R,R) :- not _counted, _applies(M,R,_), _forced(M,_).

#defined _applies/3. #defined _forced/2. #defined _counted/0. #defined rule/3.
