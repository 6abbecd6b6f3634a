% "John always laughs": substitution, adjunction and flat semantics.

tree laughs = (S NP[top=[idx=?x]]! (VP[bot=[idx=?e]] (V laughs))) sem laugh(?e, ?x).
tree always = (VP[bot=[idx=?e]] (ADV always) VP[top=[idx=?e]]*) sem always(?e).
tree john = (NP[idx=?x]@NA John) sem name(?x, john).
