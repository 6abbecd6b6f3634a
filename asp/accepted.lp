% With forest.lp: there is an answer set only if the sentence is accepted.

% Test
accepted :- goal(_).
:- not accepted.

% Display: the edges that leave the root, in the form of the grammar's own.
#show ((),0,(Node,),()) : goal(Node).
