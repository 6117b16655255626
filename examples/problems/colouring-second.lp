% The problem of colouring.lp, in another style.
shade(1..3).
{ colour(N,S) : shade(S) } = 1 :- node(N).
clash(N,M) :- colour(N,S), colour(M,T), S = T, edge(N,M).
:- clash(N,M).
taken(S) :- colour(N,S).
:- taken(S), shade(T), T < S, not taken(T).
:~ taken(S). [1,S]
#show colour/2.
