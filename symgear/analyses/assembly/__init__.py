"""Whether a train can be built, how its planets are phased and how they share the load."""
