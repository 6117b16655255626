% At least two of the numbers add up to the target.
{ pick(I) } :- number(I,_).
:- #count { I : pick(I) } < 2.
:- target(T), #sum { N,I : pick(I), number(I,N) } != T.
#show pick/1.
