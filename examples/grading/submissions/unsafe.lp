{ guard(R) : room(R) } B :- budget(B).
watched(R) :- guard(R).
watched(S) :- guard(R), door(R,S; S,R).
:- not watched(R).
#show guard/1.
