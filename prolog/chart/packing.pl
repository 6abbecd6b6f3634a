:- module(horngram_packing,
          [ by_head/5,                  % +Edges, +Earlier, +Last, -Groups, ?Tail
            packed_below/4              % +Ids, +Groups, -Nodes, -Marks
          ]).
:- use_module(library(lists), [append/3, member/2]).
:- set_prolog_flag(optimise, true).

/** <module> From edges to a forest

An edge is edge(Id, Step, LeftId, RightId), where Ids count from 1 and 0 stands
for no child, as does an Id with no edges, which is a word. The forest has, for
each node, children first, a flat list of Step, Left, Right. The root comes last
and its edges have the step 0.
*/

%!  by_head(+Edges, +Earlier, +Last, -Groups, ?Tail) is det.
%
%   Groups, up to Tail, has the edges of each Id after Earlier and up to Last, in
%   the reverse of their order in Edges. Filing them is quicker than sorting.

by_head(Edges, Earlier, Last, Groups, Tail) :-
    Size is Last - Earlier,
    functor(Table, edges, Size),
    file_edges(Edges, Earlier, Table),
    Table =.. [_|Lists],
    append(Lists, Tail, Groups).

file_edges([], _, _).
file_edges([Edge|Edges], Earlier, Table) :-
    Edge = edge(Id, _, _, _),
    Place is Id - Earlier,
    arg(Place, Table, Filed),
    (   var(Filed)
    ->  setarg(Place, Table, [Edge])
    ;   setarg(Place, Table, [Edge|Filed])
    ),
    file_edges(Edges, Earlier, Table).

%!  packed_below(+Ids, +Groups, -Nodes, -Marks) is det.
%
%   Nodes is the forest under a root that has an edge to each of Ids, or empty
%   if there is none. In Marks, argument Id is seen(Number) for each that it holds.

packed_below([], _, [], _) :-
    !.
packed_below(Ids, Groups, Nodes, Marks) :-
    findall(edge(_, 0, 0, Id), member(Id, Ids), RootEdges),
    Edges =.. [edges|Groups],
    functor(Edges, _, Size),
    functor(Marks, marks, Size),
    visit_edges(RootEdges, Edges, Marks, Root, 0, _, Nodes, [Root]).

visit_edges([], _, _, [], Last, Last, Nodes, Nodes).
visit_edges([edge(_, Step, LeftId, RightId)|Rest], Edges, Marks, [Step, Left, Right|Flat],
            Last0, Last, Nodes0, Nodes) :-
    visit(LeftId, Edges, Marks, Left, Last0, Last1, Nodes0, Nodes1),
    visit(RightId, Edges, Marks, Right, Last1, Last2, Nodes1, Nodes2),
    visit_edges(Rest, Edges, Marks, Flat, Last2, Last, Nodes2, Nodes).

% A node's number is bound when its visit ends; a cycle meets it still unbound.
visit(Id, Edges, Marks, Number, Last0, Last, Nodes0, Nodes) :-
    (   (   Id == 0
        ->  Number = 0
        ;   arg(Id, Edges, None),
            var(None)
        ->  Number = 0
        ;   arg(Id, Marks, Mark),
            nonvar(Mark),
            Mark = seen(Number)
        )
    ->  Last = Last0,
        Nodes = Nodes0
    ;   arg(Id, Marks, seen(Number)),
        arg(Id, Edges, Own),
        visit_edges(Own, Edges, Marks, Flat, Last0, Below, Nodes0, [Flat|Nodes]),
        Last is Below + 1,
        Number = Last
    ).
