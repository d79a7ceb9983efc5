"""Every pattern of power flow that a state can have, with the conditions for it."""
