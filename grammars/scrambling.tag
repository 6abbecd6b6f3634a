% Scrambling as a TT-MCTAG (Kallmeyer and Parmentier, figure 7): each v1 has an n1, each v2 an n2.

start VP.

tree v0 = (VP v0).
tree v1 = (VP v1 VP*).
tree v2 = (VP v2 VP*).

tree n1 = (VP NP1! VP*).
tree n2 = (VP NP2! VP*).
tuple v1: n1.
tuple v2: n2.

tree noun1 = (NP1@NA n1).
tree noun2 = (NP2@NA n2).
