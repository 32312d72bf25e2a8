"""Mission budgets: mass through a chain of phases, the sizing of the propulsion system, and launch."""
