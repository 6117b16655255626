% The problem of deadlines.lp, in another style.
slot(0..7).
{ start(J,T) : slot(T) } = 1 :- job(J,_,_).
busy(J,U) :- start(J,T), job(J,L,_), U = T..T+L-1.
:- busy(J,U), busy(K,U), J < K.
:- before(J,K), busy(J,U), start(K,T), T <= U.
late(J,T+L-D) :- start(J,T), job(J,L,D), T+L > D.
:- late(J,N), N >= 3.
#minimize { N,J : late(J,N) }.
#show start/2.
