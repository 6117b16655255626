% A farmer takes a wolf, a goat and a cabbage across a river, one at a time. Use it with dec.lp.
cargo(wolf;goat;cabbage).
eats(wolf,goat;goat,cabbage).

fluent(across(farmer)) & event(row(farmer)).
fluent(across(X)) & event(row(X)) <- cargo(X).

% One crossing in each step, with cargo from the farmer's own bank.
?[E]:(event(E) & happens(E,T)) <- step(T).
<- happens(row(X),T) & not (holds(across(X),T) <-> holds(across(farmer),T)).

% A crossing moves the farmer and the cargo to the other bank.
event(row(X)) & step(T) & (Y = X | Y = farmer) ->
    (not holds(across(farmer),T) -> initiates(row(X),across(Y),T))
  & (not not holds(across(farmer),T) -> terminates(row(X),across(Y),T)).

% Nothing is left alone with what it eats.
<- eats(X,Y) & time(T) & (holds(across(X),T) <-> holds(across(Y),T))
     & not (holds(across(X),T) <-> holds(across(farmer),T)).

% All start on the near bank, and end on the far one.
not holds(F,0) & not released(F,0) & not not holds(F,horizon) <- fluent(F).

#show happens/2.
