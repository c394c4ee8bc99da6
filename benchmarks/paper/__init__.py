"""The micro-benchmark of Agarwal's "Contract2Plan", and the arm that it lacks."""
