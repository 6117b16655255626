% The Towers of Hanoi, for clingo's incremental mode. A larger number is a larger disk.
#include <incmode>.
on(D,P,0) :- start(D,P).

#program step(t).
1 { move(D,P,t) : disk(D), peg(P) } 1.
moved(D,t) :- move(D,_,t).
on(D,P,t) :- move(D,P,t).
on(D,P,t) :- on(D,P,t-1), not moved(D,t).
:- move(D,P,t), on(E,P,t-1), E <= D.
:- moved(D,t), on(D,P,t-1), on(E,P,t-1), E < D.

#program check(t).
:- query(t), goal(D,P), not on(D,P,t).
#show move/3.
