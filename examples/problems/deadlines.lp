% Jobs on one machine. Each has a length and a deadline, and some wait for others. Late jobs cost their delay.
1 { start(J,0..7) } 1 :- job(J,_,_).
end(J,S+L) :- start(J,S), job(J,L,_).
:- start(J,S), start(K,T), end(J,E), J != K, S <= T, T < E.
:- before(J,K), end(J,E), start(K,S), S < E.
:- end(J,E), job(J,_,D), E > D+2.
:~ end(J,E), job(J,_,D), E > D. [E-D,J]
#show start/2.
