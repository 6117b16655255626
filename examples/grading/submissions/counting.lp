{ guard(R) } :- room(R).
near(R,R) :- room(R).
near(R,S; S,R) :- door(R,S).
:- room(R), #count { S : guard(S), near(R,S) } = 0.
:- budget(B), #count { R : guard(R) } > B.
#show guard/1.
