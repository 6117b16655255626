% The problem of shifts.lp, in another style.
date(1..5).
{ works(P,D) } :- person(P), date(D).
:- person(P), #count { D : works(P,D) } > 4.
staffed(D) :- need(D,N), #count { P : works(P,D) } >= N.
:- need(D,_), not staffed(D).
twice(P,D) :- works(P,D), works(P,D-1).
:- twice(P,D), works(P,D+1).
#minimize { 1@2,P,D : wish(P,D), works(P,D) }.
#minimize { 1@1,P,D : works(P,D) }.
#show works/2.
