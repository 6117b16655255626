% The problem of knapsack.lp, in another style.
take(I) :- item(I,_,_), not leave(I).
leave(I) :- item(I,_,_), not take(I).
weight(I,W) :- item(I,W,_), take(I).
fits :- capacity(C), #sum { W,I : weight(I,W) } <= C.
:- not fits.
:~ leave(I), item(I,_,V). [V,I]
#show take/1.
