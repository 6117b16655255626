#script (python)
def most(budget):
    return budget
#end.
{ guard(R) : room(R) } @most(B) :- budget(B).
:- room(R), not guard(R), not guard(S) : door(R,S); not guard(S) : door(S,R).
#show guard/1.
