% Rex chases the cats: a TAG with flat semantics, for realization.

tree chases = (S NP[num=sg, idx=?x]! (VP[idx=?e] (V chases) NP[idx=?y]!)) sem chase(?e, ?x, ?y).
tree chase = (S NP[num=pl, idx=?x]! (VP[idx=?e] (V chase) NP[idx=?y]!)) sem chase(?e, ?x, ?y).
tree is_chased = (S NP[num=sg, idx=?y]! (VP[idx=?e] is chased by NP[idx=?x]!)) sem chase(?e, ?x, ?y).
tree are_chased = (S NP[num=pl, idx=?y]! (VP[idx=?e] are chased by NP[idx=?x]!)) sem chase(?e, ?x, ?y).
tree often = (VP[idx=?e] (Adv often) VP[idx=?e]*) sem often(?e).

tree rex = (NP[num=sg, idx=?x] Rex) sem rex(?x).
tree cats = (NP[num=pl, idx=?x] Det! (N[idx=?x] cats)) sem cats(?x).

% A tree with no semantics.
tree the = (Det the).

tree black = (N[idx=?x] (A black) N[idx=?x]*) sem black(?x).
tree small = (N[idx=?x] (A small) N[idx=?x]*) sem small(?x).
