% The problem of hanoi.lp, in another style.
#include <incmode>.
at(D,P,0) :- start(D,P).
#program step(t).
covered(D,t) :- at(D,P,t-1), at(E,P,t-1), E < D.
{ move(D,P,t) : disk(D), peg(P), not covered(D,t) } = 1.
closed(D,P,t) :- disk(D), at(E,P,t-1), D >= E.
:- move(D,P,t), closed(D,P,t).
at(D,P,t) :- move(D,P,t).
at(D,P,t) :- at(D,P,t-1), #count { Q : move(D,Q,t) } = 0.
#program check(t).
:- query(t), goal(D,P), at(D,Q,t), P != Q.
#show move/3.
