person(ada;bo). { person(cy) }.
1 { need(D,0..2) } 1 :- D = 1..5.
{ wish(P,1..5) } 1 :- person(P).
