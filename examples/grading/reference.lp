% At most a budget of guards, so that each room has a guard in it or next to it.
{ guard(R) : room(R) } B :- budget(B).
watched(R) :- guard(R).
watched(S) :- guard(R), door(R,S).
watched(R) :- guard(S), door(R,S).
:- room(R), not watched(R).
#show guard/1.
