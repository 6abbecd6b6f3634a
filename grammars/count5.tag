% a^n b^n c^n d^n e^n as a TT-MCTAG, which no TAG can generate.

% Each c brings two argument trees. The constraints make all the heads adjoin
% first, then all the bd trees around them, then all the ae trees around those.
tree seed = (S@OA{c} ε).
tree c = (S@SA{c, bd} c S*).
tree bd = (S@SA{bd, ae} b S* d).
tree ae = (S@SA{ae} a S* e).
tuple c: bd, ae.
