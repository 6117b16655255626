guard(R) :- room(R), not empty(R).
empty(R) :- room(R), not guard(R).
:- empty(R), empty(S) : door(R,S); empty(S) : door(S,R).
:- budget(B), B+1 { guard(R) }.
#show guard/1.
