% a b^n c^n (d|e): the TAG of Kallmeyer and Parmentier's figure 4, rebuilt from its RCG.

tree alpha1 = (S@NA a (S ε) F!).
tree alpha2 = (F d).
tree alpha3 = (F e).
tree beta = (S b S* c).
