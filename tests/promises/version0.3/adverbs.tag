tree a = (S (VP sleep)).
tree b = (VP often VP*) [0.3].
stop VP [0.7].
