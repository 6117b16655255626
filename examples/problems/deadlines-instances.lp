{ job(J,1..3,2..6) } 1 :- J = 1..3.
{ before(J,K) } :- job(J,_,_), job(K,_,_), J < K.
