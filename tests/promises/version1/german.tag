% German scrambling with case and agreement: "dass es der Mechaniker zu reparieren verspricht".

tree dass = (S@NA dass VP[top=[fin=+]]!).

% Verbs form a cluster, which no noun phrase may interrupt. Their arguments adjoin above it, in
% any order, and leave its finiteness as it is.
tree reparieren = (VP[bot=[fin=-, cluster=+]] (V@NA zu reparieren)).
tree object = (VP[bot=[fin=?f, cluster=-]] NP[case=acc]! VP[fin=?f]*).
tuple reparieren: object.

tree versuchen = (VP[bot=[fin=-, cluster=+]] VP[fin=-, cluster=+]* (V@NA zu versuchen)).

% ?n is shared across each tuple, so the subject agrees with its own verb.
tree verspricht = (VP[bot=[fin=+, cluster=+]] VP[fin=-, cluster=+]* (V[num=?n:sg]@NA verspricht)).
tree versprechen = (VP[bot=[fin=+, cluster=+]] VP[fin=-, cluster=+]* (V[num=?n:pl]@NA versprechen)).
tree subject = (VP[bot=[fin=+, cluster=-]] NP[case=nom, num=?n]! VP[fin=+]*).
tuple verspricht: subject.
tuple versprechen: subject.

tree es = (NP[case=nom|acc, num=sg]@NA es).
tree ihn = (NP[case=acc, num=sg]@NA ihn).
tree mechaniker = (NP[case=?c, num=?m]@NA Det[case=?c, num=?m]! (N@NA Mechaniker)).
tree wagen = (NP[case=?c, num=?m]@NA Det[case=?c, num=?m]! (N@NA Wagen)).
tree der = (Det[case=nom, num=sg] der).
tree den = (Det[case=acc, num=sg] den).
tree die = (Det[case=nom|acc, num=pl] die).
