{ guard(R) } :- room(R).
covered(R) :- guard(R).
covered(R) :- guard(S), 1 { door(R,S); door(S,R) }, room(R).
:- room(R), not covered(R).
:- budget(B), #sum { 1 : guard(R) } > B.
#show guard/1.
