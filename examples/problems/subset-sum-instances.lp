{ number(I,-2..5) } 1 :- I = 1..4.
1 { target(0..9) } 1.
