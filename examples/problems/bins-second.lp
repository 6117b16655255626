% The problem of bins.lp, in another style.
{ put(I,B) } :- item(I,_), bin(B).
packed(I) :- put(I,_).
:- item(I,_), not packed(I).
:- put(I,B), put(I,C), B < C.
load(B,L) :- bin(B), L = #sum { W,I : item(I,W), put(I,B) }.
:- load(B,L), size(S), L > S.
:- put(I,B), put(J,B), put(K,B), I < J, J < K.
together(I,J) :- put(I,B), put(J,B), I != J.
:- together(I,J), enemies(I,J).
#show put/2.
