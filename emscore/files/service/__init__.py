"""Tables that say how a service runs: kinds of vehicle and survival curves."""
