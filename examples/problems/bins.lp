% Items go into bins of one size, and enemies into different ones.
1 { put(I,B) : bin(B) } 1 :- item(I,_).
:- bin(B), size(S), #sum { W,I : put(I,B), item(I,W) } > S.
:- bin(B), #count { I : put(I,B) } >= 3.
:- enemies(I,J), put(I,B), put(J,B).
#show put/2.
