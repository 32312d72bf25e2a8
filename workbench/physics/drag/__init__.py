"""Flying low over the Earth: drag, decay, the propulsion that makes up for it, and sunlight."""
