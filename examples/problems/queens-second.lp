% The problem of queens.lp, in another style.
line(1..N) :- size(N).
{ queen(R,C) } :- line(R), line(C), not blocked(R,C).
:- line(R), #count { C : queen(R,C) } != 1.
:- line(C), #count { R : queen(R,C) } > 1.
:- queen(R,C), queen(S,D), R != S, R+C = S+D.
:- queen(R,C), queen(S,D), R != S, R-C = S-D.
#show queen/2.
