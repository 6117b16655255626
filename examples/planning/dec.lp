% The discrete event calculus. A problem supplies fluent/1, event/1, the effects of events, and the state at time 0.
#const horizon = 7.
time(0..horizon).
step(0..horizon-1).

% What holds and what is released is not minimised; the axioms below settle it.
{holds(F,T)} & {released(F,T)} <- fluent(F) & time(T).

% Effects.
step(T) & happens(E,T) ->
    ![F]:(initiates(E,F,T) -> holds(F,T+1) & not released(F,T+1))
  & ![F]:(terminates(E,F,T) -> not holds(F,T+1) & not released(F,T+1))
  & ![F]:(releases(E,F,T) -> released(F,T+1)).

% Inertia of the fluents that are not released.
step(T) & fluent(F) & not released(F,T+1) ->
    (holds(F,T) & not ?[E]:(happens(E,T) & terminates(E,F,T)) -> holds(F,T+1))
  & (not holds(F,T) & not ?[E]:(happens(E,T) & initiates(E,F,T)) -> not holds(F,T+1)).

% Inertia of being released.
step(T) & fluent(F) ->
    (released(F,T) & not ?[E]:(happens(E,T) & (initiates(E,F,T) | terminates(E,F,T))) -> released(F,T+1))
  & (not released(F,T) & not ?[E]:(happens(E,T) & releases(E,F,T)) -> not released(F,T+1)).
