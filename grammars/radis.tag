% "le radis gris est creux": top and bottom features, after Schmitz and Le Roux.

tree creux = (S N[top=[det=+, num=?x]]! (VP V[top=[num=?x]]! (Adj creux))).
tree est = (V[bot=[num=sg]] est).

% The noun's bottom clashes with what creux asks of its top, so a determiner has to adjoin.
tree radis = (N[bot=[det=-]] radis).
tree gris = (N[bot=[det=-, num=?x]] N[bot=[det=-, num=?x]]* (Adj gris)).
tree le = (N[bot=[det=+, num=sg]] (D le) N[bot=[det=-, num=sg]]*).
