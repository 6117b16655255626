% The problem of subset-sum.lp, in another style.
{ pick(I) : number(I,_) }.
several :- pick(I), pick(J), I < J.
:- not several.
part(I,N) :- pick(I), number(I,N).
:- target(T), #sum { N,I : part(I,N) } > T.
:- target(T), #sum { N,I : part(I,N) } < T.
#show pick/1.
