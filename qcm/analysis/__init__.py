"""From a collision and the measured inputs to a `Model`, and from that to any measured point."""
